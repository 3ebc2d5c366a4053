-- The shop as a graph, in the layout of schema/portable.sql. Nothing is copied.
--
-- Objects need ids that differ across tables, and so do links. Here the last digit tells the table:
-- customer 4 is object 41, and product 4 is object 42.

CREATE VIEW qg_object_type AS
SELECT 10 * id + 1 AS id, 'customer' AS type FROM customer
UNION ALL SELECT 10 * id + 2, 'product' FROM product;

-- A table of pairs makes links, and so does a foreign key.
CREATE VIEW qg_link_type AS
SELECT 10 * id + 1 AS id, 10 * customer_id + 1 AS source, 10 * product_id + 2 AS target, 'bought' AS type
FROM purchase
UNION ALL SELECT 10 * id + 2, 10 * referrer_id + 1, 10 * id + 1, 'referred'
FROM customer WHERE referrer_id IS NOT NULL;

-- Everything here has exactly one type.
CREATE VIEW qg_object AS SELECT id FROM qg_object_type;
CREATE VIEW qg_link AS SELECT id, source, target FROM qg_link_type;

-- A branch for each column that queries may test. A NULL is no value, and makes no row.
CREATE VIEW qg_object_value AS
SELECT 10 * id + 1 AS id, 'name' AS name,
    CAST(NULL AS BIGINT) AS integer_value, CAST(NULL AS DOUBLE PRECISION) AS real_value, name AS text_value
FROM customer WHERE name IS NOT NULL
UNION ALL SELECT 10 * id + 1, 'city', NULL, NULL, city FROM customer WHERE city IS NOT NULL
UNION ALL SELECT 10 * id + 2, 'title', NULL, NULL, title FROM product WHERE title IS NOT NULL
UNION ALL SELECT 10 * id + 2, 'price', NULL, price, NULL FROM product WHERE price IS NOT NULL;

CREATE VIEW qg_link_value AS
SELECT 10 * id + 1 AS id, 'quantity' AS name,
    quantity AS integer_value, CAST(NULL AS DOUBLE PRECISION) AS real_value, CAST(NULL AS TEXT) AS text_value
FROM purchase WHERE quantity IS NOT NULL;
