"""The answer to a query, in each form that it can take."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _frames, _html, _native, _networkx, _text
from ._arguments import FilePath, file_path
from ._errors import DataWarning, Error, QueryWarning, TimedOutError, UsageError, need, warn
from ._items import Row, Subgraph, row_class, subgraph_of

if TYPE_CHECKING:
    import networkx
    import pandas
    import polars
    import pyarrow

    from ._graph import Graph

ROWS_SHOWN, SUBGRAPHS_SHOWN = 20, 5
SECONDS_TO_COUNT = 1.0
"""A preview gives the size of the whole answer only if that is found so soon."""
ENDINGS = {".txt": "text", ".json": "jsonl", ".ndjson": "jsonl", ".gv": "dot", ".htm": "html", ".pq": "parquet"} | {
    f".{name}": name for name in ("jsonl", "csv", "parquet", "dot", "graphml", "html")
}


class Result:
    """An answer: rows if the query has a `return`, and otherwise subgraphs.

    It holds no data. Each loop, conversion or display runs the query on the graph as it is then, and reads that one
    state to its end. `list(result)` or a frame keeps an answer.
    """

    def __init__(self, graph: Graph, question: _native.Query | str, run: _native.Run) -> None:
        self._graph, self._question, self._run = graph, question, run
        self._thread, self._writes = threading.get_ident(), graph._writes()
        self._is_explained = False
        # A run that gives nothing finds a missing parameter or container now, and names the columns.
        stream = graph._native.stream(question, {**run, "limit": 0})
        self._columns = stream.columns
        stream.close()

    @property
    def columns(self) -> list[str]:
        """The names of a table's columns. Subgraphs have none."""
        return list(self._columns)

    @property
    def is_table(self) -> bool:
        """Whether it is rows, and not subgraphs."""
        return bool(self._columns)

    def __iter__(self) -> Iterator[Any]:
        """Streams its rows or subgraphs. Leaving the loop stops the query."""
        return self._stream(self._run)

    def rows(self) -> Iterator[Row]:
        """The same as iterating, for an answer that must be a table."""
        if not self.is_table:
            raise UsageError("the answer is subgraphs, and not rows; give the query a `return`, or use `subgraphs()`")
        return iter(self)

    def subgraphs(self) -> Iterator[Subgraph]:
        """The same as iterating, for an answer that must be subgraphs."""
        if self.is_table:
            raise UsageError("the answer is a table, and this needs subgraphs; take out the query's `return`")
        return iter(self)

    def first(self) -> Any:
        """The first row or subgraph, or None."""
        return next(iter(self._head(1)), None)

    def count(self) -> int:
        """The number of rows or subgraphs, which is often found much faster than they are."""
        self._check_unchanged()
        return self._counted(self._count(self._run))

    def __bool__(self) -> bool:
        return bool(self._head(1))

    if not TYPE_CHECKING:
        # `list()` asks for a length first, and would so run the query twice. It passes over this error.
        def __len__(self):
            raise TypeError("an answer is streamed, so it has no `len()`; `count()` finds its size")

        def __getitem__(self, _):
            raise TypeError("an answer is streamed, so it has no index; use `first()`, `list()` or `to_pandas()`")

    def to_pandas(self) -> pandas.DataFrame:
        """A pandas frame. Subgraphs give a row for each of their items."""
        need("pandas", "pandas pyarrow")
        need("pyarrow", "pyarrow")
        return _frames.to_pandas(self._frame())

    def to_polars(self) -> polars.DataFrame:
        """A Polars frame. Subgraphs give a row for each of their items."""
        frame: polars.DataFrame = need("polars", "polars").DataFrame(self._frame())
        return frame

    def to_arrow(self) -> pyarrow.Table:
        """A pyarrow table. Subgraphs give a row for each of their items."""
        return need("pyarrow", "pyarrow").table(self._frame())

    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object:
        """Lets DuckDB and other readers of Arrow take the answer as it is."""
        return self._frame().__arrow_c_stream__(requested_schema)

    def to_networkx(self, *, key: str | None = None) -> networkx.MultiDiGraph[Any]:
        """All its subgraphs as one graph. The nodes are the objects' ids, or their values of the attribute `key`."""
        return _networkx.merge(self.subgraphs(), key)

    def write(
        self,
        path: FilePath,
        *,
        format: Literal["text", "jsonl", "csv", "parquet", "dot", "graphml", "html"] | None = None,
        full: bool = False,
    ) -> int:
        """Streams it to a file, and returns the number of rows or subgraphs. With `full`, text shortens nothing."""
        path = file_path(path)
        chosen = format or ENDINGS.get(Path(path).suffix.lower())
        if chosen is None:
            raise UsageError(f'the name {path!r} does not tell the format; give one, as in `format="csv"`')
        self._check_unchanged()
        with self._graph._watching("writing") as listener:
            count = self._graph._native.write(self._question, self._run, path, (chosen, bool(full)), listener)
        return self._counted(count)

    def __repr__(self) -> str:
        try:
            return self._shown()["text/plain"]
        except Error as error:
            return f"<qgraph.Result: {error}>"

    def _repr_html_(self) -> str:
        return self._shown()["text/html"]

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        """IPython asks for this first, so that one run gives both forms."""
        try:
            return self._shown()
        except Error as error:
            # IPython would take an exception as a reason to try each other form, and run the query each time.
            text = f"{type(error).__name__}: {error}"
            return {"text/plain": text, "text/html": _html.note(text)}

    def _shown(self) -> dict[str, str]:
        most, noun = (ROWS_SHOWN, "row") if self.is_table else (SUBGRAPHS_SHOWN, "subgraph")
        head = self._head(most + 1)
        size = _text.counted(len(head), noun)
        if len(head) > most:
            try:
                total = f"{self._count({**self._run, 'timeout': SECONDS_TO_COUNT}):,} {noun}s"
            except (TimedOutError, UsageError):
                total = f"many {noun}s; `count()` tells how many"
            size, head = f"The first {most} of {total}", head[:most]
        if not self.is_table:
            return {"text/plain": _text.subgraphs_text(head, size), "text/html": _html.subgraphs_html(head, size)}
        columns = head[0].keys() if head else self._columns
        return {"text/plain": _text.table_text(columns, head, size), "text/html": _html.table_html(columns, head, size)}

    def _head(self, most: int) -> list[Any]:
        limit = self._run["limit"]
        return list(self._stream({**self._run, "limit": most if limit is None else min(limit, most)}))

    def _stream(self, run: _native.Run) -> Iterator[Any]:
        self._check_unchanged()
        # The run starts here and not at the first step, so that the iterator reads the graph as it is now.
        stream = self._graph._native.stream(self._question, run)
        return self._read(stream, row_class(tuple(stream.columns)) if self.is_table else subgraph_of, run["limit"])

    def _read(self, stream: _native.Stream, make: Callable[[Any], Any], limit: int | None) -> Iterator[Any]:
        count = 0
        try:
            while True:
                with self._graph._watching("matching") as listener:
                    batch = stream.next_batch(listener)
                if not batch:
                    break
                count += len(batch)
                yield from map(make, batch)
        finally:
            stream.close()
        if limit is None or count < limit:
            self._counted(count)

    def _frame(self) -> _native.Frame:
        self._check_unchanged()
        with self._graph._watching("matching") as listener:
            frame = self._graph._native.frame(self._question, self._run, listener)
        self._counted(frame.rows)
        reason = "has values that no one type holds, so in a frame they are all text; iterating keeps each as it is"
        warn([f"the column `{name}` {reason}" for name in frame.mixed], DataWarning)
        return frame

    def _count(self, run: _native.Run) -> int:
        if isinstance(self._question, str):
            sizes = {own.name: own.subgraphs for own in self._graph.containers()}
            if self._question not in sizes:
                return sum(1 for _ in self._stream(run))
            return sizes[self._question] if run["limit"] is None else min(run["limit"], sizes[self._question])
        with self._graph._watching("counting") as listener:
            return self._graph._native.count(self._question, run, listener)

    def _counted(self, count: int) -> int:
        """Says why the answer may be empty, the first time that it is."""
        if not (self._is_explained or isinstance(self._question, str)):
            self._is_explained = True
            self._graph._explain_empty(self._question, self._run, count)
        return count

    def _check_unchanged(self) -> None:
        if self._thread == threading.get_ident() and self._writes != self._graph._writes():
            self._writes = self._graph._writes()
            message = (
                "the graph has changed since this query was made, and the answer is of the graph as it is now; "
                "to keep an answer, take `list()` or a frame of it before the change"
            )
            warn([message], QueryWarning)
