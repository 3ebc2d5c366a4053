-- A shop's own tables, made with no thought of graphs.

CREATE TABLE customer (id BIGINT, name TEXT, city TEXT, referrer_id BIGINT);
CREATE TABLE product (id BIGINT, title TEXT, price DOUBLE PRECISION);
CREATE TABLE purchase (id BIGINT, customer_id BIGINT, product_id BIGINT, quantity BIGINT);

INSERT INTO customer VALUES
    (1, 'Ana', 'Porto', NULL), (2, 'Bo', 'Oslo', 1), (3, 'Chen', NULL, 1), (4, 'Dara', 'Porto', 2);
INSERT INTO product VALUES
    (1, 'Kettle', 34.5), (2, 'Teapot', 21), (3, 'Cup', 4.25);
INSERT INTO purchase VALUES
    (1, 1, 1, 1), (2, 1, 2, 1), (3, 1, 3, 6), (4, 2, 1, 1), (5, 2, 2, 2), (6, 3, 2, 1), (7, 3, 3, 4);
