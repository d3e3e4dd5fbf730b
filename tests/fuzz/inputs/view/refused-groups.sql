SELECT a, count(*) FROM t GROUP BY a
