"""Finds patterns in a graph that is one SQLite file.

    >>> import qgraph
    >>> g = qgraph.Graph()
    >>> _ = g.load([{"source": "ann", "target": "bo"}, {"source": "ann", "target": "cy"}], type="knows")
    >>> list(g.query("(p)-[:knows]->(friend) return p.key as name, count(friend) as friends"))
    [Row(name='ann', friends=2)]

Start at `Graph`. What this module exports keeps working in later releases; names with an underscore are private.
"""

from . import _native
from ._data import Data
from ._errors import (
    BusyError,
    DatabaseError,
    DataError,
    DataWarning,
    Error,
    Fault,
    FileError,
    QueryError,
    QueryWarning,
    TimedOutError,
    UsageError,
    Warning,
)
from ._functions import check, convert, draw, propose_mapping, sql
from ._graph import Graph
from ._items import Item, Link, Object, Row, Subgraph, Value, Walk
from ._progress import Progress
from ._reports import (
    AttributeInfo,
    ChangeCounts,
    Changes,
    Container,
    ExportSummary,
    Info,
    Join,
    LoadSummary,
    Problem,
    Written,
)
from ._result import Result

__version__: str = _native.VERSION

__all__ = [
    "AttributeInfo",
    "BusyError",
    "ChangeCounts",
    "Changes",
    "Container",
    "Data",
    "DataError",
    "DataWarning",
    "DatabaseError",
    "Error",
    "ExportSummary",
    "Fault",
    "FileError",
    "Graph",
    "Info",
    "Item",
    "Join",
    "Link",
    "LoadSummary",
    "Object",
    "Problem",
    "Progress",
    "QueryError",
    "QueryWarning",
    "Result",
    "Row",
    "Subgraph",
    "TimedOutError",
    "UsageError",
    "Value",
    "Walk",
    "Warning",
    "Written",
    "check",
    "convert",
    "draw",
    "propose_mapping",
    "sql",
]

# Tracebacks, `help()` and pickles then name the public place of each, and not a private module.
for _name in __all__:
    if _name != "Value":
        globals()[_name].__module__ = __name__
