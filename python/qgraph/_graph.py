"""A graph, and everything that can be done with it."""

from __future__ import annotations

import itertools
import os
import threading
import weakref
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NoReturn

from . import _native
from ._arguments import FilePath, Params, QueryText, file_path, read_query, run_options
from ._data import How, Load
from ._errors import DatabaseError, DataError, DataWarning, QueryWarning, UsageError, warn
from ._functions import Dialect, draw, statement
from ._networkx import merge
from ._progress import Listener, Setting, watching
from ._reports import Container, ExportSummary, Info, LoadSummary, Problem, Written, changes_of, info_of
from ._result import Result
from ._text import Text, counted

if TYPE_CHECKING:
    import networkx
    from typing_extensions import Self, Unpack

EXPORT_ENDINGS = {".xml": "xml", ".graphml": "graphml", ".gexf": "gexf", ".json": "json"}


class Graph:
    """A graph in one SQLite file.

    `Graph()` is a temporary one, which is deleted when it is closed. `Graph(path)` opens a database, and with
    `create=True` first makes it if there is none. Threads may share a graph, and `with` closes it.

    write_wait: how many seconds a write waits for another writer.
    progress: True shows long work in a notebook or on a terminal. A function gets a `Progress` many times a second.
    """

    def __init__(
        self, path: FilePath | None = None, *, create: bool = False, write_wait: float = 10, progress: Setting = True
    ) -> None:
        if not isinstance(path, str | os.PathLike | None):
            raise TypeError(
                f"`Graph()` takes the path of a database; for a {type(path).__name__}, use `Graph().load()`"
            )
        if not write_wait >= 0:
            raise UsageError(f"`write_wait=` is a number of seconds, and not {write_wait!r}")
        path = None if path is None else file_path(path)
        try:
            self._native = _native.Graph(path, bool(create), write_wait)
        except DatabaseError as error:
            if "is not a qgraph database" not in str(error):
                raise
            raise DatabaseError(f"{error}. To read it as data, use `g = Graph()` and `g.load({path!r})`") from None
        self._is_temporary, self._progress = path is None, progress
        self._thread = threading.local()
        # Python need not free objects as it exits, which would leave a temporary file behind.
        weakref.finalize(self, self._native.close)

    @property
    def path(self) -> Path:
        """The database's file."""
        return self._native.path

    @property
    def closed(self) -> bool:
        return self._native.closed

    def close(self) -> None:
        """Stops the answers that are being read, and lets go of the file. Closing again does nothing."""
        self._native.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<qgraph.Graph {'(temporary)' if self._is_temporary else self.path}{', closed' * self.closed}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a graph cannot be pickled or copied; pass its `path`, and open `Graph(path)` there")

    def load(
        self,
        *data: object,
        update: bool = False,
        skip_invalid: bool = False,
        object_type: str | None = None,
        link_type: str | None = None,
        **how: Unpack[How],
    ) -> LoadSummary:
        """Adds objects and links, all or none. The sources may come in any order.

        A source is a pandas, Polars or Arrow frame, a list of dictionaries, a NetworkX graph, the path of a data
        file or a folder, a `Data`, or a dictionary with one of those for each type. Rows with `source` and `target`
        are links, and rows with `id` are objects. `type=` gives them a type, and `key=`, `source=` and `target=`
        name other columns. `Data` lists the remaining options.

        update: lets a row whose key is in the graph replace the attributes that it gives.
        skip_invalid: leaves out faulty records and reports them, where the load would otherwise fail.
        object_type, link_type: the attributes that hold types.
        """
        whole = {"update": bool(update), "skip_invalid": bool(skip_invalid)}
        load = Load(data, how, object_type=object_type, link_type=link_type, **whole)

        def placed(fault: DataError) -> DataError:
            if any(table.name == fault.file for table in load.tables):
                fault._unit = "row"
            return fault

        try:
            with self._watching("loading") as listener:
                report = self._native.load(load.inputs, load.reading, listener)
        except DataError as fault:
            placed(fault)
            raise
        self._thread.writes = self._writes() + 1
        report["changes"] = changes_of(report["changes"])
        report["faults"] = [placed(DataError(*fault)) for fault in report["faults"]]
        report["warnings"] += load.warnings()
        warn(report["warnings"], DataWarning)
        return LoadSummary(_text=report.pop("text"), **report)

    def query(
        self,
        query: QueryText,
        *,
        params: Params = None,
        within: str | None = None,
        limit: int | None = None,
        timeout: float | None = None,
        threads: int | None = None,
        attributes: bool = True,
    ) -> Result:
        """Checks a query and gives its answer: rows if it has a `return`, and otherwise subgraphs.

        params: the value of each `$name`.
        within: sees only the objects and links in this container.
        limit: stops after this many rows or subgraphs.
        timeout: the seconds that each reading of the answer may take.
        threads: the most to use. The default is one for each core, up to eight.
        attributes: False gives subgraphs with ids alone, which is faster.
        """
        parsed, run = read_query(query), run_options(params, within, limit, timeout, threads, attributes)
        parsed.check()
        if parsed.has_updates:
            raise UsageError("this query has updates; `Graph.update()` carries them out, or with `dry_run=True` tries")
        result = Result(self, parsed, run)
        self._advise(parsed, run)
        return result

    def count(
        self,
        query: QueryText,
        *,
        params: Params = None,
        within: str | None = None,
        limit: int | None = None,
        timeout: float | None = None,
        threads: int | None = None,
    ) -> int:
        """The number of subgraphs or rows, which is often found much faster than they are. It changes nothing."""
        parsed, run = read_query(query), run_options(params, within, limit, timeout, threads)
        self._advise(parsed, run)
        with self._watching("counting") as listener:
            count = self._native.count(parsed, run, listener)
        self._explain_empty(parsed, run, count)
        return count

    def update(
        self,
        query: QueryText,
        *,
        params: Params = None,
        dry_run: bool = False,
        save: str | None = None,
        replace: bool = False,
        within: str | None = None,
        limit: int | None = None,
        timeout: float | None = None,
        threads: int | None = None,
    ) -> Written:
        """Carries out a query's `add`, `set`, `remove` and `delete`, all or none.

        dry_run: reports the changes, but does not keep them.
        save, replace: also stores the answer, as `Graph.save` does.
        """
        parsed, run = read_query(query), run_options(params, within, limit, timeout, threads)
        parsed.check()
        if not parsed.has_updates:
            raise UsageError("this query has no `add`, `set`, `remove` or `delete`; `Graph.query()` gives its answer")
        return self._write(parsed, run, bool(dry_run), save, bool(replace))

    def save(
        self,
        query: QueryText,
        name: str,
        *,
        params: Params = None,
        replace: bool = False,
        within: str | None = None,
        limit: int | None = None,
        timeout: float | None = None,
        threads: int | None = None,
    ) -> Written:
        """Stores a query's subgraphs as the container `name`. `replace` allows a name that is taken."""
        parsed, run = read_query(query), run_options(params, within, limit, timeout, threads)
        if parsed.has_updates:
            raise UsageError(
                f"this query has updates; `Graph.update()` with `save={name!r}` carries them out and saves"
            )
        return self._write(parsed, run, False, name, bool(replace))

    def containers(self) -> list[Container]:
        """Every stored answer, in order of name."""
        return [Container(**own) for own in self._native.containers()]

    def container(
        self, name: str, *, limit: int | None = None, timeout: float | None = None, attributes: bool = True
    ) -> Result:
        """The subgraphs that are stored under `name`."""
        if not isinstance(name, str):
            raise TypeError(f"a container goes by its name, and not by a {type(name).__name__}")
        return Result(self, name, run_options(limit=limit, timeout=timeout, attributes=attributes))

    def drop_container(self, name: str) -> int:
        """Deletes a container and those within it, and returns their number. Their objects and links stay."""
        return self._native.drop_container(name)

    def info(self) -> Info:
        """The graph's types and attributes, with counts and samples. It reads every value once."""
        with self._watching("describing") as listener:
            return info_of(self._native.info(listener))

    def check(self, query: QueryText, *, params: Params = None) -> list[str]:
        """Raises a `QueryError` unless the query is well formed, and lists where it does not fit this graph."""
        parsed, run = read_query(query), run_options(params)
        parsed.check()
        return self._native.warnings(parsed, run) + self._native.unmatched_tests(parsed, run)

    def explain(self, query: QueryText, *, params: Params = None, within: str | None = None) -> str:
        """How the query would run: its groups, the order of its joins, its SQL and SQLite's plan."""
        parsed, run = read_query(query), run_options(params, within)
        self._advise(parsed, run)
        return Text(self._native.explain(parsed, run))

    def sql(
        self,
        query: QueryText,
        *,
        params: Params = None,
        dialect: Dialect = "sqlite",
        count: bool = False,
        within: str | None = None,
    ) -> str:
        """SQL that is tuned to what the graph holds now. That from `qgraph.sql` stays right after a write."""
        parsed, run = read_query(query), run_options(params, within)
        self._advise(parsed, run)
        return statement(parsed, self._native, run, dialect, count)

    def draw(self, query: QueryText, *, format: Literal["svg", "dot"] = "svg") -> str:
        """The same as `qgraph.draw`: a picture of the query, and not of its answer."""
        return draw(query, format=format)

    def export(
        self,
        path: FilePath,
        *,
        format: Literal["xml", "graphml", "gexf", "json", "csv", "parquet", "tables"] | None = None,
        container: str | None = None,
    ) -> ExportSummary:
        """Writes the graph, or one container, to a file. The formats `csv`, `parquet` and `tables` are folders."""
        path = file_path(path)
        chosen = format or EXPORT_ENDINGS.get(Path(path).suffix.lower())
        if chosen is None:
            raise UsageError(
                f"the name {path!r} does not tell the format; end it in {', '.join(EXPORT_ENDINGS)}, "
                'or for a folder give `format="csv"`, "parquet" or "tables"'
            )
        with self._watching("exporting") as listener:
            summary = ExportSummary(**self._native.export(path, chosen, container, listener))
        warn(summary.warnings, DataWarning)
        return summary

    def to_networkx(self, *, key: str | None = None) -> networkx.MultiDiGraph[Any]:
        """The whole graph. The nodes are the objects' ids, or their values of the attribute `key`."""
        answers = (Result(self, read_query(own), run_options()) for own in ("(a)", "(a) -[link]-> (b)"))
        return merge(itertools.chain.from_iterable(answers), key)

    def verify(self) -> list[Problem]:
        """Reads the whole file, and lists all that is wrong with it."""
        with self._watching("verifying") as listener:
            return [Problem(**own) for own in self._native.audit(False, listener)]

    def repair(self) -> list[Problem]:
        """Makes the file sound after another program has edited it, and lists what was wrong."""
        with self._watching("repairing") as listener:
            return [Problem(**own) for own in self._native.audit(True, listener)]

    def upgrade(self) -> bool:
        """Brings the file to the current format, and returns whether it was in an older one."""
        with self._watching("upgrading") as listener:
            return self._native.upgrade(listener)

    def _watching(self, activity: str) -> AbstractContextManager[Listener | None]:
        return watching(self._progress, activity)

    def _writes(self) -> int:
        """How many this thread has made. Those of others come at no set point among its own calls."""
        return int(getattr(self._thread, "writes", 0))

    def _advise(self, query: _native.Query, run: _native.Run) -> None:
        warn(self._native.warnings(query, run), QueryWarning)

    def _explain_empty(self, query: _native.Query, run: _native.Run, count: int) -> None:
        # The one row of a table may be a count or a sum of nothing.
        if (count == 0 or (count == 1 and query.is_table)) and (run["limit"] is None or run["limit"] > count):
            warn(self._native.unmatched_tests(query, run), QueryWarning)

    def _write(self, query: _native.Query, run: _native.Run, dry_run: bool, save: str | None, replace: bool) -> Written:
        self._advise(query, run)
        with self._watching("updating" if query.has_updates else "saving") as listener:
            report = self._native.update(query, run, (dry_run, save, replace), listener)
        sentences = [f"Saved {counted(report['subgraphs'], 'subgraph')} as `{save}`."] * (save is not None)
        sentences += [report["text"]] * query.has_updates
        sentences += ["This was a dry run, so the graph is as it was."] * dry_run
        self._thread.writes = self._writes() + (query.has_updates and not dry_run)
        self._explain_empty(query, run, report["subgraphs"])
        return Written(_text=" ".join(sentences), subgraphs=report["subgraphs"], changes=changes_of(report["changes"]))
