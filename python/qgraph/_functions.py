"""What can be done with no graph."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native
from ._arguments import FilePath, Params, QueryText, file_path, read_query, run_options
from ._data import How, Load
from ._errors import QueryWarning, UsageError, warn
from ._text import Svg, Text

if TYPE_CHECKING:
    from typing_extensions import Unpack

Dialect: TypeAlias = Literal["sqlite", "postgres", "duckdb", "spark"]


def sql(query: QueryText, *, params: Params = None, dialect: Dialect = "sqlite", count: bool = False) -> str:
    """One SELECT that gives the query's answer on any graph, or with `count` its size.

    SQLite's runs on a graph's own file, and the others' on the tables that `export(format="tables")` writes.
    """
    return statement(read_query(query), None, run_options(params), dialect, count)


def statement(query: _native.Query, graph: _native.Graph | None, run: _native.Run, dialect: str, count: bool) -> str:
    text = graph.sql(query, run, dialect, count) if graph else query.sql(run, dialect, count)
    if query.has_updates:
        warn(["the SQL only finds subgraphs; `Graph.update()` carries out the updates"], QueryWarning)
    return Text(text)


def check(query: QueryText) -> None:
    """Raises a `QueryError` with every fault, unless the query is well formed."""
    read_query(query).check()


def draw(query: QueryText, *, format: Literal["svg", "dot"] = "svg") -> str:
    """A picture of the query, well formed or not. It is a string, which a notebook shows as the picture."""
    return (Svg if format == "svg" else Text)(read_query(query).draw(format))


def convert(query: QueryText, *, to: Literal["text", "xml"]) -> str:
    """The query in the text syntax, or as Proximity's XML."""
    return Text(read_query(query).convert(to))


def propose_mapping(*paths: object, folder: FilePath | None = None, **how: Unpack[How]) -> str:
    """The text of a mapping file that makes a graph of tables which refer to each other.

    `paths` are SQLite databases, tables such as CSV files, or folders of them. The paths in the text start at
    `folder`, or else at the current one. Save it there as `graph.toml`, read its comments, and load it.
    """
    load = Load(paths, how, skip_invalid=False, update=False, object_type=None, link_type=None)
    if load.tables:
        raise UsageError(
            "a mapping file names files; for frames, give each a `qgraph.Data` with its `key=` or its ends"
        )
    return Text(_native.propose_mapping(load.inputs, load.reading, file_path(folder or os.curdir)))
