"""Times qgraph against Ladybug, DuckDB, GraphQLite and hand-written SQLite, and prints Markdown tables.

A ratio in bold misses its target. docs/performance.md describes the method.
"""

import argparse
import os
import statistics
from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path

from frames import measure_frames
from measure import Trial, in_turns, log, run_once
from peers import DuckDb, GraphQLite, Ladybug
from report import against, comparison, milliseconds, table
from systems import (
    Baseline,
    HandWritten,
    PeerSystem,
    Printed,
    Qgraph,
    Store,
    System,
    build,
    time_process,
    watch_process,
)
from workload import Graph, Query, air_routes, film_graph, read_queries, remove
from writes import measure_large_updates, measure_later_load, measure_small_writes

SECTIONS = ["load", "film", "output", "air-routes", "tables", "paths", "growth", "writes", "frames"]
SYSTEMS = ["qgraph", "ladybug", "duckdb", "graphqlite", "one-thread", "printed", "sqlite"]
WRITE_PARTS = ["small", "large", "load"]
IDS_ONLY = ["--no-attributes"]
OUR_LIMIT = 600
TO_BASELINE = ("qgraph", "baseline", None, 1)


class Benchmark:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.cache: Path = options.cache.resolve()

    @cached_property
    def qgraph(self) -> Path:
        return self.options.qgraph or build("--bin", "qgraph")

    def film_store(self, factor: int = 1) -> Store:
        return Store(self.qgraph, film_graph(self.cache, self.options.scale * factor))

    def air_routes_store(self) -> Store | None:
        data = os.environ.get("QGRAPH_DATA")
        return Store(self.qgraph, air_routes(self.cache, Path(data) / "air-routes" / "graph")) if data else None

    def queries(self, graph: Graph, tag: str | None = None) -> list[Query]:
        return [query for query in self.chosen(graph.queries) if tag is None or tag in query.tags]

    def chosen(self, queries: list[Query]) -> list[Query]:
        return [query for query in queries if not self.options.query or query.name in self.options.query]

    def baseline_store(self, store: Store) -> Store:
        return Store(self.options.baseline, store.graph)

    def system(self, name: str, store: Store) -> System:
        limit = self.options.limit
        match name:
            case "qgraph":
                return Qgraph(name, store, OUR_LIMIT, IDS_ONLY)
            case "baseline":
                return Baseline(name, self.baseline_store(store), OUR_LIMIT, IDS_ONLY)
            case "one-thread":
                return Qgraph(name, store, OUR_LIMIT, [*IDS_ONLY, "--threads", "1"])
            case "printed" | "sqlite":
                runner = self.options.plain_sqlite or build("--bench", "plain_sqlite")
                return (Printed if name == "printed" else HandWritten)(name, store, OUR_LIMIT, runner)
            case "ladybug":
                return PeerSystem(name, store, limit, Ladybug, "cypher")
            case "duckdb":
                return PeerSystem(name, store, limit, DuckDb, "duckdb")
            case _:
                # It has no target, and reaches any limit on most of the film graph's queries.
                return PeerSystem(name, store, limit / 10, GraphQLite, "cypher")

    def measure(self, store: Store, queries: list[Query], names: list[str]) -> list[Trial]:
        """Times the queries on those of the named systems that were asked for, and on the baseline if there is one."""
        names = [name for name in names if name in self.options.system] + ["baseline"] * bool(self.options.baseline)
        systems = [self.system(name, store) for name in names]
        trials = [Trial(query) for query in self.chosen(queries)]
        try:
            for trial in trials:
                trial.measure(systems, self.options.rounds)
        finally:
            for system in systems:
                system.close()
        return trials

    def against_others(self, store: Store) -> None:
        trials = self.measure(store, store.graph.queries, SYSTEMS)
        comparison(
            f"{store.graph.name}: against other databases (ms)",
            trials,
            ["qgraph", "baseline", "ladybug", "duckdb", "graphqlite"],
            [
                TO_BASELINE,
                ("qgraph", "ladybug", 3, 0.67),
                ("qgraph", "duckdb", None, 1),
                ("qgraph", "graphqlite", None, None),
            ],
        )
        comparison(
            f"{store.graph.name}: against hand-written SQLite, on one thread (ms)",
            trials,
            ["one-thread", "printed", "sqlite"],
            [("one-thread", "sqlite", 1.3, None), ("printed", "sqlite", 1.3, None)],
        )

    def prepare(self) -> None:
        """Makes what later runs reuse and qgraph has no part in: the CSV files and the peers' databases."""
        self.film_store(10)
        for store in filter(None, [self.film_store(), self.air_routes_store()]):
            for name in {"ladybug", "duckdb", "graphqlite"}.intersection(self.options.system):
                peer = self.system(name, store)
                assert isinstance(peer, PeerSystem)
                log(f"{store.graph.name}: {peer.database()}")

    def film(self) -> None:
        self.against_others(self.film_store())

    def air_routes(self) -> None:
        if store := self.air_routes_store():
            self.against_others(store)
        else:
            log("air-routes: skipped, since QGRAPH_DATA is not set")

    def tables(self) -> None:
        self.against_ladybug("Tables", [(self.film_store(), "film-tables")], 2)

    def paths(self) -> None:
        self.against_ladybug(
            "Paths", [(self.film_store(), "film-paths"), (self.air_routes_store(), "air-routes-paths")], 1.5
        )

    def against_ladybug(self, title: str, folders: list[tuple[Store | None, str]], target: float) -> None:
        trials = []
        for store, folder in folders:
            if store:
                trials += self.measure(store, read_queries(folder), ["qgraph", "ladybug"])
            else:
                log(f"{folder}: skipped, since QGRAPH_DATA is not set")
        ratios = [TO_BASELINE, ("qgraph", "ladybug", target, 0.5)]
        comparison(f"{title} (ms)", trials, ["qgraph", "baseline", "ladybug"], ratios)

    def load(self) -> None:
        store = self.film_store()
        ladybug = PeerSystem("ladybug", store, self.options.limit, Ladybug, "cypher")
        scratch = store.graph.folder / "scratch"

        def load_ladybug() -> float:
            remove(scratch)
            return ladybug.load(scratch)

        runs: dict[str, Callable[[], float]] = {"qgraph": partial(reload, store), "ladybug": load_ladybug}
        if self.options.baseline:
            runs["baseline"] = partial(reload, self.baseline_store(store))
        times = in_turns(runs, self.options.rounds)
        remove(scratch)
        ours, theirs = times["qgraph"], times["ladybug"]
        header = ["Graph", "qgraph", "Ladybug", "qgraph ÷ Ladybug"]
        row = [store.graph.name, milliseconds(ours), milliseconds(theirs), against(ours / theirs, 1.5)]
        if self.options.baseline:
            header += ["baseline", "qgraph ÷ baseline"]
            row += [milliseconds(times["baseline"]), against(ours / times["baseline"], 1)]
        table("Loading CSV files (ms)", header, [row])

    def output(self) -> None:
        store = self.film_store()
        ids = Qgraph("ids", store, OUR_LIMIT, IDS_ONLY)
        for tag, title, flags, target in [
            ("star", "With attributes", [], 3),
            ("streams", "With `--limit 10`", [*IDS_ONLY, "--limit", "10"], None),
        ]:
            other = Qgraph("other", store, OUR_LIMIT, flags)
            rows = []
            for query in self.queries(store.graph, tag):
                runs = {system.name: partial(run_once, system, query, "") for system in (ids, other)}
                plain, changed = in_turns(runs, self.options.rounds).values()
                rows.append([query.name, milliseconds(plain), milliseconds(changed), against(changed / plain, target)])
            table(f"{title} (ms)", ["Query", "All ids", title, "Ratio"], rows)
            other.close()
        ids.close()

    def growth(self) -> None:
        small, large = self.film_store(), self.film_store(10)
        rows = []
        if not self.options.query or "load" in self.options.query:
            before = statistics.median(reload(small) for _ in range(self.options.rounds))
            remove(large.path)
            after, peak = watch_process(large.load_command(large.path))
            times = [milliseconds(before), milliseconds(after), against(after / before, 13, 1)]
            rows.append(["load", "", *times, against(peak, 1024, 0)])
        systems = Qgraph("qgraph", small, OUR_LIMIT, IDS_ONLY), Qgraph("qgraph", large, OUR_LIMIT, IDS_ONLY)
        rows += [growth_row(query, *systems, rounds=self.options.rounds) for query in self.queries(small.graph)]
        for system in systems:
            system.close()
        header = ["Query", "Answer grows", f"{small.graph.name} (ms)", f"{large.graph.name} (ms)", "Time grows"]
        table("Ten times the data", [*header, "Peak MiB"], rows)

    def frames(self) -> None:
        measure_frames(self.cache, self.options.package, self.options.scale, self.options.rounds)

    def writes(self) -> None:
        store, rounds, parts = self.film_store(), self.options.rounds, self.options.query or WRITE_PARTS
        if "small" in parts:
            measure_small_writes(store, self.film_store(10), rounds)
        if "large" in parts:
            measure_large_updates(self.film_store(10))
        if "load" in parts:
            measure_later_load(store, PeerSystem("ladybug", store, self.options.limit, Ladybug, "cypher"), rounds)


def reload(store: Store) -> float:
    remove(store.path)
    return time_process(store.load_command(store.path))


def growth_row(query: Query, small: Qgraph, large: Qgraph, rounds: int) -> list[str]:
    large.output.unlink(missing_ok=True)
    watched, peak = watch_process(large.command(query), large.output)
    runs = {"small": partial(run_once, small, query, "")}
    # A long run is steady enough to be made once.
    if watched < 2:
        runs["large"] = partial(run_once, large, query, "")
    times = in_turns(runs, rounds)
    before, after = times["small"], times.get("large", watched)
    # Each item of a JSON line opens one brace, and the line itself three.
    sizes = [sum(line.count(b"{") - 3 for line in system.output.open("rb")) for system in (small, large)]
    grown = None if "count" in query.tags else sizes[1] / sizes[0]
    target = 13 if "linear" in query.tags else grown if "anchored" in query.tags else None
    log(f"{query.name}: {milliseconds(before)} ms, then {milliseconds(after)} ms and {peak:.0f} MiB")
    cells = [milliseconds(before), milliseconds(after), against(after / before, target, 1), against(peak, 256, 0)]
    return [query.name, f"{grown:.1f}" if grown else "", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    add = parser.add_argument
    add("--section", nargs="+", choices=["prepare", *SECTIONS], default=SECTIONS)
    add("--system", nargs="+", choices=SYSTEMS, default=SYSTEMS, help="for film, air-routes, tables and paths")
    add("--query", nargs="+", metavar="NAME", help=f"from benches/queries; `load` in growth; {WRITE_PARTS} in writes")
    add("--scale", type=float, default=1, help="of the film graph; growth also uses ten times this")
    add("--limit", type=float, default=30, metavar="SECONDS", help="for a peer's query; GraphQLite gets a tenth")
    add("--rounds", type=int, default=3, help="the least number of timed runs")
    add("--cache", type=Path, default=Path(__file__).parents[1] / "target" / "bench", help="for data and databases")
    add("--qgraph", type=Path, help="a binary to time, instead of building one")
    add("--baseline", type=Path, help="another binary of qgraph, to take turns with the first")
    add("--plain-sqlite", type=Path, help="a built benches/plain_sqlite.rs, instead of building one")
    add("--package", type=Path, help="a folder that the Python package is installed in, instead of building it")
    options = parser.parse_args()
    benchmark = Benchmark(options)
    for section in options.section:
        getattr(benchmark, section.replace("-", "_"))()


if __name__ == "__main__":
    main()
