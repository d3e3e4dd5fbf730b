-- A sports club, with each kind of constraint. Try: rifd2rme run augmented shacl --db club.sql --schema-only
CREATE TABLE team ( -- A side that plays together.
  code CHAR(3) PRIMARY KEY,
  name VARCHAR(12) NOT NULL UNIQUE -- As on the shirts.
);
CREATE TABLE member (
  id INTEGER PRIMARY KEY,
  age INTEGER CHECK (age BETWEEN 5 AND 99),
  fee NUMERIC(5, 2) DEFAULT 12.50 CHECK (fee > 0 AND fee < 500),
  role VARCHAR(9) NOT NULL DEFAULT 'player' CHECK (role IN ('player', 'coach')),
  joined DATE CHECK (joined >= '2000-01-01'),
  team CHAR(3) NOT NULL REFERENCES team (code),
  shirt INTEGER,
  UNIQUE (team, shirt)
);
CREATE TABLE fan (member INTEGER REFERENCES member, team CHAR(3) REFERENCES team, PRIMARY KEY (member, team));
CREATE TABLE note (text TEXT, member INTEGER NOT NULL UNIQUE REFERENCES member);
INSERT INTO team VALUES ('ELY', 'Ely Eels'), ('RYE', 'Rye Rooks');
INSERT INTO member VALUES (1, 30, 12.5, 'coach', '2020-02-01', 'ELY', 1), (2, NULL, 7, 'player', NULL, 'ELY', 2);
INSERT INTO fan VALUES (1, 'RYE'), (2, 'RYE');
INSERT INTO note VALUES ('Has the keys', 1);
