"""Times compiled SQL beside hand-written SQL on PostgreSQL, DuckDB and Spark, and prints Markdown tables.

Run it as `.ci/engines python benches/engines.py`. docs/engines.md describes the method.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import film
from measure import Trial, log
from report import comparison, table
from systems import Command, Store, System, build
from workload import Query, cached, film_graph

sys.path.append(str(Path(__file__).parents[1] / "tests" / "engines"))
from drivers import ENGINES, Engine, Spark

SCALES = {"postgres": 0.25, "duckdb": 1.0, "spark": 0.25}
LIST = {
    "postgres": r"string_agg(\1CAST(\2 AS TEXT), ',')",
    "duckdb": r"string_agg(\1\2, ',')",
    "spark": r"concat_ws(',', collect_list(\1\2))",
}
# Hand-written SQL names a type where it means these rows. An engine expands a view in place.
VIEWS = [f"CREATE VIEW {name} AS SELECT id FROM qg_object_type WHERE type = '{name}';\n" for name in film.OBJECT_COUNTS]
VIEWS += [
    f"CREATE VIEW {name} AS SELECT id, source, target FROM qg_link_type WHERE type = '{name}';\n"
    for name in film.LINK_COUNTS
]


class OnEngine(System):
    def __init__(self, name: str, store: Store, limit: float, engine: Engine, dialect: str) -> None:
        super().__init__(name, store, limit)
        self.engine, self.dialect = engine, dialect
        self.output = self.output.with_stem(f"output-{dialect}-{name}")

    def wordings(self, query: Query) -> list[str]:
        if self.name == "by-hand":
            texts = query.wordings.get("portable") or query.wordings["duckdb"]
            return [re.sub(r"\blist\((DISTINCT )?([\w.]+)\)", LIST[self.dialect], text) for text in texts]
        flags: Command = ["--count"] if "count" in query.tags else []
        tuning: Command = ["--db", self.store.database] if self.name == "tuned" else []
        command: Command = [self.store.qgraph, "sql", query.path, "--dialect", self.dialect, *flags, *tuning]
        return [subprocess.check_output(command, text=True).strip().removesuffix(";")]

    def run(self, query: Query, wording: str) -> float:
        start = time.perf_counter()
        self.engine.write(wording, self.output, self.limit)
        return time.perf_counter() - start


def export(store: Store) -> Path:
    def write(folder: Path) -> None:
        subprocess.run([store.qgraph, "export", store.database, "--format", "tables", "-o", folder], check=True)

    return cached(store.graph.folder / "tables", write)


def shuffle_sizes(spark: Spark, system: OnEngine, queries: list[Query], scale: float) -> None:
    """With broadcast joins off, since few tables of a large graph would be small enough for them."""
    spark.session.conf.set("spark.sql.autoBroadcastJoinThreshold", "-1")
    links = sum(film.LINK_COUNTS.values()) * scale
    rows = []
    for query in queries:
        before = spark.shuffled_bytes()
        system.run(query, system.wordings(query)[0])
        size = spark.shuffled_bytes() - before
        log(f"{query.name}: {size:,} bytes shuffled")
        rows.append([query.name, f"{size / 1e6:.1f}", f"{size / links:.1f}"])
    table(f"{system.store.graph.name}: Spark's shuffles", ["Query", "MB written", "Bytes for each link"], rows)


def measure(dialect: str, qgraph: Path, options: argparse.Namespace) -> None:
    scale = options.scale or SCALES[dialect]
    store = Store(qgraph, film_graph(options.cache.resolve(), scale))
    queries = [query for query in store.graph.queries if not options.query or query.name in options.query]
    folder = export(store)
    engine = ENGINES[dialect]()
    systems = [OnEngine(name, store, options.limit, engine, dialect) for name in ["by-hand", "compiled", "tuned"]]
    try:
        start = time.perf_counter()
        engine.load(folder)
        log(f"{dialect}: loaded in {time.perf_counter() - start:.1f} s")
        engine.script("".join(VIEWS), folder)
        if "times" in options.section:
            trials = [Trial(query) for query in queries]
            for trial in trials:
                trial.measure(systems, options.rounds)
            ratios = [(name, "by-hand", None, 1.5) for name in ["compiled", "tuned"]]
            comparison(f"{store.graph.name} on {dialect} (ms)", trials, [system.name for system in systems], ratios)
        if "shuffles" in options.section and isinstance(engine, Spark):
            shuffle_sizes(engine, systems[1], queries, scale)
    finally:
        for system in systems:
            system.close()
        engine.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--section", nargs="+", choices=["times", "shuffles"], default=["times", "shuffles"])
    add("--query", nargs="+", metavar="NAME", help="from benches/queries/film")
    add("--scale", type=float, help=f"of the film graph; by default {SCALES}")
    add("--rounds", type=int, default=3, help="the least number of timed runs")
    add("--limit", type=float, default=120, metavar="SECONDS", help="for one query")
    add("--cache", type=Path, default=Path(__file__).parents[1] / "target" / "bench", help="for data and databases")
    add("--qgraph", type=Path, help="a binary to use, instead of building one")
    options = parser.parse_args()
    if "QGRAPH_ENGINES" not in os.environ:
        parser.error("run this under .ci/engines, which provides the engines")
    qgraph = options.qgraph or build("--bin", "qgraph")
    for dialect in os.environ["QGRAPH_ENGINES"].split():
        measure(dialect, qgraph, options)


if __name__ == "__main__":
    main()
