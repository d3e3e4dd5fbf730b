SELECT p.id k, upper(p.name) || '-' || t."name" AS v FROM player p LEFT JOIN (SELECT * FROM s.team) t ON t.id = p.team
WHERE goals BETWEEN 0 AND 5 AND NOT p.name IN ('a', 'b') -- both
