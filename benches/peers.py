"""The other databases. Each runs in a process of its own, so that one that is too slow can be stopped."""

import csv
import multiprocessing
import re
import time
from collections.abc import Iterator
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Protocol

from workload import Graph

SQL_TYPES = {"int": "INT32", "double": "DOUBLE", "string": "STRING"}


class Peer(Protocol):
    def __init__(self, database: Path) -> None: ...
    def load(self, graph: Graph) -> None: ...
    def write(self, query: str, output: Path) -> None: ...
    def close(self) -> None: ...


def declarations(graph: Graph, type_name: str) -> str:
    return "".join(f", {name} {SQL_TYPES[kind]}" for name, kind in graph.attributes(type_name))


class Ladybug:
    def __init__(self, database: Path) -> None:
        import ladybug

        self.database = ladybug.Database(str(database))
        self.connection = ladybug.Connection(self.database)

    def load(self, graph: Graph) -> None:
        self.load_objects(graph)
        self.load_links(graph)

    def load_objects(self, graph: Graph) -> None:
        for name in graph.object_types:
            self.connection.execute(f"CREATE NODE TABLE {name} (id INT64 PRIMARY KEY{declarations(graph, name)})")
            self.copy(graph, name)

    def load_links(self, graph: Graph) -> None:
        for name, (source, target) in graph.link_ends.items():
            self.connection.execute(f"CREATE REL TABLE {name} (FROM {source} TO {target}{declarations(graph, name)})")
            self.copy(graph, name)

    def copy(self, graph: Graph, name: str) -> None:
        self.connection.execute(f"COPY {name} FROM '{graph.file(name)}' (header = true)")

    def write(self, query: str, output: Path) -> None:
        # Its ids are pairs of a table and an offset; the offset alone is the cheaper to write.
        query = re.sub(r"\bID\(\w+\)", r"offset(\g<0>)", query)
        self.connection.execute(f"COPY ({query}) TO '{output}' (header = true)")

    def close(self) -> None:
        self.connection.close()
        self.database.close()


class DuckDb:
    def __init__(self, database: Path) -> None:
        import duckdb

        self.connection = duckdb.connect(database)
        self.connection.execute("SET preserve_insertion_order = false; SET enable_progress_bar = false")

    def load(self, graph: Graph) -> None:
        for name in [*graph.object_types, *graph.link_ends]:
            is_link = name in graph.link_ends
            columns = (["source", "target"] if is_link else ["id"]) + [column for column, _ in graph.attributes(name)]
            selection = "row_number() OVER () AS id, *" if is_link else "*"
            rows = f"read_csv('{graph.file(name)}', header = true, names = {columns})"
            self.connection.execute(f"CREATE TABLE {name} AS SELECT {selection} FROM {rows}")

    def write(self, query: str, output: Path) -> None:
        self.connection.execute(f"COPY ({query}) TO '{output}' (HEADER)")

    def close(self) -> None:
        self.connection.close()


class GraphQLite:
    def __init__(self, database: Path) -> None:
        import graphqlite

        self.graph = graphqlite.Graph(str(database))

    def load(self, graph: Graph) -> None:
        def read(name: str, first: int) -> Iterator[tuple[list[str], dict[str, Any]]]:
            parsers = {"int": int, "double": float, "string": str}
            attributes = graph.attributes(name)
            with graph.file(name).open(encoding="utf-8", newline="") as file:
                rows = csv.reader(file)
                next(rows)
                for row in rows:
                    cells = zip(attributes, row[first:], strict=True)
                    yield row, {column: parsers[kind](cell) for (column, kind), cell in cells if cell}

        # It keeps `id` as text, which would not order as the other systems' ids do.
        nodes = [
            (row[0], values | {"number": int(row[0])}, name)
            for name in graph.object_types
            for row, values in read(name, 1)
        ]
        ids = self.graph.insert_nodes_bulk(nodes)
        for name in graph.link_ends:
            self.graph.insert_edges_bulk([(row[0], row[1], values, name) for row, values in read(name, 2)], ids)
        self.graph.connection.execute("ANALYZE")

    def write(self, query: str, output: Path) -> None:
        result = self.graph.connection.cypher(query.replace(".id", ".number"))
        with output.open("w", newline="") as file:
            writer = csv.DictWriter(file, result.columns)
            writer.writeheader()
            writer.writerows(result)

    def close(self) -> None:
        self.graph.close()


def serve(peer_class: type[Peer], database: Path, pipe: Connection) -> None:
    peer = peer_class(database)
    pipe.send("open")
    while True:
        method, arguments = pipe.recv()
        start = time.perf_counter()
        try:
            getattr(peer, method)(*arguments)
            pipe.send(time.perf_counter() - start)
        except Exception as error:  # noqa: BLE001 - each peer has errors of its own, and all are reported alike
            pipe.send(str(error))


class PeerError(Exception):
    """A peer refused a query, or crashed."""


class Worker:
    """An open peer. Starting Python and opening the database are not timed."""

    def __init__(self, peer_class: type[Peer], database: Path) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=serve, args=(peer_class, database, far_end), daemon=True)
        self.process.start()
        far_end.close()
        self.pipe.recv()

    def call(self, method: str, *arguments: object, limit: float | None = None) -> float:
        """Returns the seconds that the call took."""
        self.pipe.send((method, arguments))
        if not self.pipe.poll(limit):
            self.stop()
            raise TimeoutError
        try:
            reply = self.pipe.recv()
        except EOFError:
            self.stop()
            raise PeerError("it crashed") from None
        if isinstance(reply, str):
            raise PeerError(reply)
        return float(reply)

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
