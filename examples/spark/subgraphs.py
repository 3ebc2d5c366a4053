#!/usr/bin/env python3
"""Runs QGraph queries on Spark, over the tables that `qgraph export --format tables` wrote.

Each query's subgraphs go to OUTPUT/NAME as Parquet, with a row for each subgraph and a column for each name:
an id, or an array of ids for a name that is in a group.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import StringType

LINK = "id BIGINT, source BIGINT, target BIGINT"
VALUE = "id BIGINT, name STRING, integer_value BIGINT, real_value DOUBLE, text_value STRING"
TABLES = {
    "qg_object": "id BIGINT",
    "qg_link": LINK,
    "qg_object_type": "id BIGINT, type STRING",
    "qg_link_type": f"{LINK}, type STRING",
    "qg_object_value": VALUE,
    "qg_link_value": VALUE,
}


def compile_query(qgraph: str, query: Path, params: list[str]) -> str:
    command = [qgraph, "sql", str(query), "--dialect", "spark", *(f"--param={param}" for param in params)]
    try:
        return subprocess.check_output(command, encoding="utf-8")
    except FileNotFoundError:
        sys.exit(f"cannot find `{qgraph}`; install it, or give its path with --qgraph")
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)


def register_tables(spark: SparkSession, folder: str) -> None:
    """Makes temporary views, so nothing enters the catalog. A table is parsed when a query first needs it."""
    for name, schema in TABLES.items():
        has_text = "STRING" in schema
        frame = spark.read.csv(
            f"{folder}/{name}.csv", schema, header=True, escape='"', lineSep="\n", multiLine=has_text, mode="FAILFAST"
        )
        # Spark reads empty text as NULL.
        if schema == VALUE:
            no_number = F.col("integer_value").isNull() & F.col("real_value").isNull()
            frame = frame.fillna("", ["name"]).withColumn(
                "text_value", F.when(no_number, F.ifnull("text_value", F.lit("")))
            )
        else:
            frame = frame.fillna("")
        # A file whose text may hold line breaks is read by one task.
        (frame.repartition("id") if has_text else frame).cache().createOrReplaceTempView(name)


def with_arrays(rows: DataFrame) -> DataFrame:
    """Turns each comma-separated list of ids into a sorted array without repeats."""
    columns = [
        f"coalesce(array_sort(array_distinct(CAST(split(c{i}, ',') AS ARRAY<BIGINT>))), array())"
        if isinstance(field.dataType, StringType)
        else f"c{i}"
        for i, field in enumerate(rows.schema)
    ]
    # By position, since a name may hold any character.
    return rows.toDF(*(f"c{i}" for i in range(len(columns)))).selectExpr(*columns).toDF(*rows.columns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("tables", help="the exported folder, at a path or URL that every executor can read")
    add("output", help="a folder that every executor can write to")
    add("queries", nargs="+", type=Path, metavar="query", help="a .qg or .qg2.xml file")
    add("--master", help="such as spark://host:7077, yarn or local[*]; by default, Spark's own setting")
    add("--param", action="append", default=[], metavar="NAME=VALUE", help="for a query's $NAME")
    add("--conf", action="append", default=[], metavar="KEY=VALUE", help="a Spark setting")
    add("--replace", action="store_true", help="overwrite earlier results")
    add("--qgraph", default="qgraph", help="the program that compiles the queries")
    options = parser.parse_args()

    names = [query.name.removesuffix(".qg").removesuffix(".qg2.xml") for query in options.queries]
    if len(set(names)) < len(names):
        parser.error("two queries have the same file name, so their results would go to one folder")
    # Before Spark starts, so that a faulty query is reported at once.
    statements = [compile_query(options.qgraph, query, options.param) for query in options.queries]

    # QGraph's names are case-sensitive, and so must Parquet's columns be.
    builder = SparkSession.builder.appName("qgraph").config("spark.sql.caseSensitive", True)
    if options.master:
        builder = builder.master(options.master)
    for key, _, value in (setting.partition("=") for setting in options.conf):
        builder = builder.config(key, value)
    with builder.getOrCreate() as spark:
        register_tables(spark, options.tables)
        for name, statement in zip(names, statements, strict=True):
            path = f"{options.output}/{name}"
            with_arrays(spark.sql(statement)).write.parquet(path, mode="overwrite" if options.replace else "error")
            print(f"{name}\t{spark.read.parquet(path).count()}", flush=True)


if __name__ == "__main__":
    main()
