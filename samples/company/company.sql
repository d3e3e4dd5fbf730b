-- A small firm: its staff, their customers, and the invoices.
CREATE TABLE staff (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  boss INTEGER REFERENCES staff (id)
);
CREATE TABLE customer (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  contact INTEGER REFERENCES staff (id)
);
CREATE TABLE invoice (
  id INTEGER PRIMARY KEY,
  customer INTEGER NOT NULL REFERENCES customer (id),
  total INTEGER NOT NULL
);

INSERT INTO staff VALUES (1, 'Ines', NULL), (2, 'Omar', 1), (3, 'Wei', 2), (4, 'Tove', 2);
INSERT INTO customer VALUES (1, 'The bakery', 3), (2, 'The school', 4), (3, 'The zoo', 4);
INSERT INTO invoice VALUES (1, 1, 120), (2, 1, 120), (3, 2, 900);
