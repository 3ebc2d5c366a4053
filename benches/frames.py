"""Times the Python package against Ladybug's, in one process: a million links from a frame, and a million rows into one."""

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from measure import in_turns
from report import against, milliseconds, table
from workload import remove

PEOPLE, LINKS = 200_000, 1_000_000
OUR_MATCH, THEIR_MATCH = "(a:person) -[k:knows]-> (b:person)", "MATCH (a:person)-[k:knows]->(b:person)"
NUMBERS, NAMES = "a.id, b.id, k.since", "a.name, b.name, k.since"
CONVERSIONS = {
    "pandas": ("to_pandas", "get_as_df"),
    "Polars": ("to_polars", "get_as_pl"),
    "Arrow": ("to_arrow", "get_as_arrow"),
}


def install(folder: Path) -> Path:
    """Builds the package, optimised, into a folder of its own."""
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--upgrade"]
    subprocess.run([*command, "--target", str(folder), str(Path(__file__).parents[1] / "python")], check=True)
    return folder


def make_frames(scale: float) -> tuple[Any, Any]:
    import numpy
    import pandas

    dice, people, links = numpy.random.default_rng(0), int(PEOPLE * scale), int(LINKS * scale)
    keys = dice.permutation(people)
    ends = {end: dice.integers(0, people, links) for end in ("source", "target")}
    return (
        pandas.DataFrame({"id": keys, "name": [f"Person {key}" for key in keys]}),
        pandas.DataFrame({**ends, "since": dice.integers(1950, 2020, links)}),
    )


class Ours:
    def __init__(self, path: Path) -> None:
        import qgraph

        remove(path)
        self.graph = qgraph.Graph(path, create=True, progress=False)

    def load(self, **frames: Any) -> None:
        self.graph.load(frames)

    def frame(self, columns: str, kind: str) -> Any:
        return getattr(self.graph.query(f"{OUR_MATCH} return {columns}"), CONVERSIONS[kind][0])()

    def close(self) -> None:
        self.graph.close()


class Theirs:
    def __init__(self, path: Path) -> None:
        import ladybug

        remove(path)
        self.database = ladybug.Database(str(path))
        self.connection = ladybug.Connection(self.database)
        self.connection.execute("CREATE NODE TABLE person (id INT64 PRIMARY KEY, name STRING)")
        self.connection.execute("CREATE REL TABLE knows (FROM person TO person, since INT64)")

    def load(self, **frames: Any) -> None:
        for name, frame in frames.items():
            self.connection.execute(f"COPY {name} FROM $frame", {"frame": frame})

    def frame(self, columns: str, kind: str) -> Any:
        return getattr(self.connection.execute(f"{THEIR_MATCH} RETURN {columns}"), CONVERSIONS[kind][1])()

    def close(self) -> None:
        self.connection.close()
        self.database.close()


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    # The result is kept, so that freeing it is not timed.
    _kept = work()
    return time.perf_counter() - start


def time_load(start: Callable[[], Ours | Theirs], before: dict[str, Any], timed: dict[str, Any]) -> float:
    system = start()
    if before:
        system.load(**before)
    taken = seconds(partial(system.load, **timed))
    system.close()
    return taken


def in_order(frame: Any) -> Any:
    import pyarrow

    return sorted(zip(*(column.to_pylist() for column in pyarrow.table(frame).columns), strict=True))


def measure_frames(cache: Path, package: Path | None, scale: float, rounds: int) -> None:
    cache.mkdir(parents=True, exist_ok=True)
    sys.path.insert(0, str(package or install(cache / "package")))
    people, knows = make_frames(scale)
    paths = cache / "frames.db", cache / "frames.ladybug"
    starts: dict[str, Callable[[], Ours | Theirs]] = {
        "ours": partial(Ours, paths[0]),
        "theirs": partial(Theirs, paths[1]),
    }
    rows = []

    def compare(title: str, runs: dict[str, Callable[[], float]]) -> None:
        ours, theirs = in_turns(runs, rounds).values()
        rows.append([title, milliseconds(ours), milliseconds(theirs), against(ours / theirs, 1)])

    for title, before, timed in [
        ("links and their objects from pandas", {}, {"person": people, "knows": knows}),
        ("links from pandas, after their objects", {"person": people}, {"knows": knows}),
    ]:
        compare(title, {name: partial(time_load, start, before, timed) for name, start in starts.items()})

    systems = {name: start() for name, start in starts.items()}
    for system in systems.values():
        system.load(person=people)
        system.load(knows=knows)
    named = knows.assign(**{end: "Person " + knows[end].astype(str) for end in ("source", "target")})
    for what, columns, source in [("three integers", NUMBERS, knows), ("two names and an integer", NAMES, named)]:
        expected = in_order(source)
        for kind in CONVERSIONS:
            # This run also warms each system up.
            for name, system in systems.items():
                if in_order(system.frame(columns, kind)) != expected:
                    raise SystemExit(f"{name} {kind} frame is not what was loaded, so there is nothing to time")
            runs = {name: partial(own.frame, columns, kind) for name, own in systems.items()}
            compare(f"{what} to {kind}", {name: partial(seconds, run) for name, run in runs.items()})
    for system, path in zip(systems.values(), paths, strict=True):
        system.close()
        remove(path)
    table(f"Data frames of {len(knows):,} rows (ms)", ["Work", "qgraph", "Ladybug", "qgraph ÷ Ladybug"], rows)
