CREATE VIEW top3 AS
SELECT dsregion, rank() OVER (PARTITION BY dsregion ORDER BY sum(qtvolume) DESC) AS ranking, tpgroup, sum(qtvolume)
FROM mart GROUP BY dsregion, tpgroup QUALIFY ranking <= 3;

CREATE VIEW sales_volume AS SELECT dsbrand, dsyear, dsmonth, sum(qtvolume) FROM mart GROUP BY ALL;

CREATE VIEW lowest_volume AS
SELECT dsregion, dsbrand, sum(qtvolume)
FROM mart GROUP BY dsregion, dsbrand QUALIFY rank() OVER (PARTITION BY dsregion ORDER BY sum(qtvolume)) = 1;
