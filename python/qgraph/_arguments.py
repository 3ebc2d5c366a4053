"""Python's values as the library takes them: queries, parameters, limits, and cells of any class."""

from __future__ import annotations

import datetime
import decimal
import enum
import json
import math
import numbers
import operator
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _native
from ._errors import QueryError, QueryWarning, UsageError, warn
from ._items import Item

FilePath: TypeAlias = "str | os.PathLike[str]"
QueryText: TypeAlias = "str | os.PathLike[str]"
"""A string is the query itself, and a `Path` the file that holds it."""
Params: TypeAlias = "Mapping[str, object] | None"


def file_path(path: FilePath) -> str:
    return os.path.expanduser(os.fsdecode(path))


def read_query(query: QueryText) -> _native.Query:
    if isinstance(query, os.PathLike):
        parsed = _native.Query.read(file_path(query))
        if encoding := parsed.guessed_encoding:
            warn([f"the query is not UTF-8, and was read as {encoding}; if that is wrong, save it so"], QueryWarning)
        return parsed
    if not isinstance(query, str):
        raise TypeError(f"a query is a string, or the `Path` of a file, and not {type(query).__name__}")
    try:
        return _native.Query.parse(query)
    except QueryError as error:
        if "(" not in query and os.path.isfile(query):
            raise UsageError(f"a string is the query itself; to read that file, give `Path({query!r})`") from None
        raise error.with_traceback(None) from None


def run_options(
    params: Params = None,
    within: str | None = None,
    limit: int | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    attributes: bool = True,
) -> _native.Run:
    if not isinstance(params, Mapping | None):
        raise TypeError(f'`params=` is a dictionary such as {{"year": 1990}}, and not {type(params).__name__}')
    if not isinstance(within, str | None):
        raise TypeError(f"`within=` is the name of a container, and not {type(within).__name__}")
    if timeout is not None and not timeout > 0:
        raise UsageError(f"`timeout=` is a number of seconds above 0, and not {timeout!r}")
    return {
        "params": {str(name).removeprefix("$"): _parameter(name, own) for name, own in (params or {}).items()},
        "within": within,
        "limit": _at_least(0, "limit", limit),
        "threads": _at_least(1, "threads", threads),
        "timeout": None if timeout is None else float(timeout),
        "attributes": bool(attributes),
    }


def _at_least(least: int, name: str, number: int | None) -> int | None:
    if number is not None and operator.index(number) < least:
        raise UsageError(f"`{name}=` must be at least {least}, and not {number}")
    return None if number is None else min(operator.index(number), sys.maxsize)


def _parameter(name: str, value: object) -> str:
    """A parameter is a literal's text, or a list of those in JSON."""

    def literal(own: object) -> tuple[str, bool]:
        """Its text, and whether it is a number."""
        if isinstance(own, bytes | Mapping) or is_list(own):
            raise UsageError(f"${name} holds a {type(own).__name__}; give a number, a text, a date or a list of those")
        if isinstance(own, Item):
            own = own.id
        elif not isinstance(own, str | int | float):
            own = plain(own)
        if own is None or (isinstance(own, float) and math.isnan(own)):
            raise UsageError(f"${name} has no value; to find what lacks an attribute, write `not exists(…)`")
        if isinstance(own, bool):
            return str(own).lower(), False
        if isinstance(own, int):
            return str(int(own)), True
        if isinstance(own, float):
            return repr(float(own)).replace("inf", "1e999"), True
        return (str.__str__(own), False) if isinstance(own, str) else literal(own)

    members = list(value) if isinstance(value, Iterable) and is_list(value) else [value]
    literals = list(map(literal, members))
    if not is_list(value):
        return literals[0][0]
    return f"[{','.join(text if is_number else json.dumps(text) for text, is_number in literals)}]"


def is_list(value: object) -> bool:
    is_whole = isinstance(value, str | bytes | Mapping | enum.Enum | type) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_whole


def plain(value: Any) -> object:
    """The nearest thing to `value` that is a number, a text, a date, a list, bytes or None. A date gives its text."""
    if value is None or ((pandas := sys.modules.get("pandas")) and (value is pandas.NA or value is pandas.NaT)):
        return None
    if isinstance(value, datetime.datetime) and value.utcoffset() is not None:
        return value.astimezone(datetime.timezone.utc).replace(tzinfo=None).isoformat() + "Z"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if isinstance(value, enum.Enum):
        return value.value
    if (numpy := sys.modules.get("numpy")) and isinstance(value, numpy.generic | numpy.ndarray):
        if value.ndim > 0:
            return list(value)
        # NumPy gives a time in nanoseconds as a bare integer.
        units = {"M": "datetime64[us]", "m": "timedelta64[us]"}.get(value.dtype.kind)
        return float(str(value)) if value.dtype.kind == "f" else (value.astype(units) if units else value).item()
    if isinstance(value, decimal.Decimal):
        return int(value) if value.as_tuple().exponent == 0 else float(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, bytearray | memoryview):
        return b""
    if isinstance(value, Mapping):
        return json.dumps({str(name): own for name, own in value.items()}, default=plain, ensure_ascii=False)
    if isinstance(value, set | frozenset):
        return sorted(value, key=lambda own: (0, own, "") if isinstance(own, int | float) else (1, 0, str(own)))
    return list(value) if isinstance(value, range) else str(value)
