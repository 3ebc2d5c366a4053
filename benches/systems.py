"""Everything that is timed, behind one interface."""

import json
import re
import sqlite3
import subprocess
import threading
import time
import zlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from answers import Answer, csv_rows, jsonl_rows, read_count, read_table, summarise
from peers import Peer, PeerError, Worker
from workload import Graph, Query, cached, remove

Command = Sequence[str | Path]


def build(*target: str) -> Path:
    """Builds one Cargo target for release, and returns its executable."""
    command = ["cargo", "build", "--release", "--message-format=json-render-diagnostics", *target]
    output = subprocess.run(command, cwd=Path(__file__).parent, stdout=subprocess.PIPE, check=True).stdout
    messages = (json.loads(line) for line in output.splitlines())
    return next(Path(m["executable"]) for m in messages if m.get("executable") and m["target"]["name"] == target[-1])


def time_process(command: Command, limit: float | None = None, stdout: Path | None = None) -> float:
    with (stdout or Path("/dev/null")).open("wb") as output:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=output, stderr=subprocess.PIPE) as process:
            # A timeout on the wait itself would poll, and round short times up.
            timer = threading.Timer(limit or threading.TIMEOUT_MAX, process.kill)
            timer.start()
            try:
                _, errors = process.communicate()
                seconds = time.perf_counter() - start
            finally:
                timer.cancel()
    if limit is not None and seconds >= limit:
        raise TimeoutError
    if process.returncode != 0:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{errors.decode()}")
    return seconds


def watch_process(command: Command, stdout: Path | None = None) -> tuple[float, float]:
    """Returns seconds and peak MiB. Linux's RssAnon leaves out mapped files; it is read every 5 ms."""
    peak = 0
    start = time.perf_counter()
    with (
        (stdout or Path("/dev/null")).open("wb") as output,
        subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL) as process,
    ):
        while process.poll() is None:
            with suppress(ProcessLookupError):
                if found := re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text()):
                    peak = max(peak, int(found[1]))
            time.sleep(0.005)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, peak / 1024


@dataclass
class Store:
    """A graph in a qgraph database."""

    qgraph: Path
    graph: Graph

    def load_command(self, database: Path) -> Command:
        return [self.qgraph, "load", database, *self.graph.load_arguments]

    @property
    def path(self) -> Path:
        """Each binary has a file of its own, since another's may be of a format that it cannot read."""
        return self.graph.folder / f"qgraph-{zlib.crc32(bytes(self.qgraph.resolve())):08x}.db"

    @cached_property
    def database(self) -> Path:
        if self.path.exists() and self.path.stat().st_mtime < self.qgraph.stat().st_mtime:
            remove(self.path)
        return cached(self.path, lambda path: time_process(self.load_command(path)))

    def select(self, sql: str) -> list[tuple[str, str]]:
        with closing(sqlite3.connect(self.database)) as connection:
            return connection.execute(sql).fetchall()

    @cached_property
    def keys(self) -> dict[int, int]:
        rows = self.select("SELECT item, value FROM object_attributes WHERE folded_name IN ('id', 'key')")
        return {int(item): int(key) for item, key in rows}

    @cached_property
    def constants(self) -> dict[str, str]:
        """The number behind each type and attribute name, for hand-written SQL. A type wins a shared name."""
        names = "SELECT folded_name, id FROM attribute"
        return dict(
            self.select(
                f"{names} UNION ALL SELECT value, kind FROM object_type UNION ALL SELECT value, kind FROM link_type"
            )
        )


class System(ABC):
    """One column of the results."""

    def __init__(self, name: str, store: Store, limit: float) -> None:
        self.name, self.store, self.limit = name, store, limit
        self.output = store.graph.folder / f"output-{name}.csv"

    @abstractmethod
    def wordings(self, query: Query) -> list[str]:
        """Ways to put the query. The fastest that gives the right answer is timed."""

    @abstractmethod
    def run(self, query: Query, wording: str) -> float:
        """Writes the answer to `self.output` and returns the seconds that it took."""

    def answer(self, query: Query) -> Answer:
        if "table" in query.tags:
            return read_table(self.output, query.is_ordered)
        return read_count(self.output) if "count" in query.tags else self.listed_answer(query)

    def listed_answer(self, query: Query) -> Answer:
        return summarise(csv_rows(self.output), query.edge_names, self.store.keys)

    def close(self) -> None:
        self.output.unlink(missing_ok=True)


class Qgraph(System):
    def __init__(self, name: str, store: Store, limit: float, flags: Sequence[str]) -> None:
        super().__init__(name, store, limit)
        self.flags = flags

    def command(self, query: Query) -> Command:
        shape: Command = (
            ["--count"] if "count" in query.tags else ["--format", "csv" if "table" in query.tags else "jsonl"]
        )
        return [self.store.qgraph, "run", self.store.database, query.path, *shape, *self.flags]

    def wordings(self, query: Query) -> list[str]:
        return [query.path.read_text()]

    def run(self, query: Query, wording: str) -> float:
        # Not `-o`, which waits for the disk as no other system here does.
        return time_process(self.command(query), self.limit, self.output)

    def listed_answer(self, query: Query) -> Answer:
        return summarise(jsonl_rows(self.output), query.edge_names, self.store.keys)


class Baseline(Qgraph):
    """Another binary of qgraph, which may be too old for a query."""

    def run(self, query: Query, wording: str) -> float:
        try:
            return super().run(query, wording)
        except RuntimeError as error:
            raise PeerError(str(error)) from None


class HandWritten(System):
    """SQL on qgraph's own file and SQLite build."""

    def __init__(self, name: str, store: Store, limit: float, runner: Path) -> None:
        super().__init__(name, store, limit)
        self.runner = runner

    def wordings(self, query: Query) -> list[str]:
        return [text.format_map(self.store.constants) for text in query.wordings["sqlite"]]

    def run(self, query: Query, wording: str) -> float:
        return time_process([self.runner, self.store.database, wording, self.output], self.limit)


class Printed(HandWritten):
    """What `qgraph sql --db` prints, run as the hand-written SQL is."""

    def wordings(self, query: Query) -> list[str]:
        count = ["--count"] if "count" in query.tags else []
        command: Command = [self.store.qgraph, "sql", query.path, "--db", self.store.database, *count]
        return [subprocess.check_output(command, text=True)]


class PeerSystem(System):
    def __init__(self, name: str, store: Store, limit: float, peer_class: type[Peer], language: str) -> None:
        super().__init__(name, store, limit)
        self.peer_class, self.language = peer_class, language
        self.worker: Worker | None = None

    def load(self, database: Path, method: str = "load") -> float:
        worker = Worker(self.peer_class, database)
        try:
            return worker.call(method, self.store.graph) + worker.call("close")
        finally:
            worker.stop()

    def database(self) -> Path:
        return cached(self.store.graph.folder / f"{self.name}.data", self.load)

    def wordings(self, query: Query) -> list[str]:
        return query.wordings.get(self.name) or query.wordings[self.language]

    def run(self, query: Query, wording: str) -> float:
        if self.worker is None or not self.worker.process.is_alive():
            self.worker = Worker(self.peer_class, self.database())
        return self.worker.call("write", wording, self.output, limit=self.limit)

    def listed_answer(self, query: Query) -> Answer:
        return summarise(csv_rows(self.output), query.edge_names)

    def close(self) -> None:
        super().close()
        if self.worker is not None:
            self.worker.stop()
