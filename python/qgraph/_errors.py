"""The package's exceptions and warnings. The native module makes them by these names."""

from __future__ import annotations

import difflib
import errno
import importlib
import os
import sys
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from types import FrameType
from typing import Any


class Error(Exception):
    """What every error of qgraph is. A write that fails has changed nothing."""


@dataclass(frozen=True)
class Fault:
    """One fault in a query."""

    rule: int | None
    """The number of the rule for well-formed queries that it breaks, if it is one of those."""
    message: str
    advice: str | None
    span: tuple[int, int] | None
    """Where it starts and ends in `QueryError.source`, as a slice does."""
    mended: str | None
    """The whole query with this fault mended, if there is one likely way."""


class QueryError(Error):
    """A query cannot be read, or is not well formed. `str()` gives its source with the faults marked."""

    def __init__(self, report: str, source: str | None = None, faults: Iterable[Any] = ()) -> None:
        super().__init__(report)
        self.source = source
        self.faults: list[Fault] = [Fault(*fault) for fault in faults]


class DataError(Error):
    """A file or a frame cannot be loaded. `line` is the line of the file or the row of the frame, from 1."""

    def __init__(self, message: str, file: str = "", line: int | None = None) -> None:
        super().__init__(message)
        self.message, self.file, self.line = message, file, line
        self._unit = "line"

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, {self._unit} {self.line}"
        return f"{place}: {self.message}"


class DatabaseError(Error):
    """The database cannot be opened, read or written."""


class BusyError(DatabaseError):
    """Another writer held the database for longer than the graph's `write_wait`."""


class UsageError(Error, ValueError):
    """The call cannot be carried out as it was made."""


class TimedOutError(Error, TimeoutError):
    """A query ran past its `timeout`."""


class FileError(Error, OSError):
    """A file cannot be read or written. If it is missing, this is a `FileNotFoundError` too."""


class MissingFileError(FileError, FileNotFoundError):
    pass


def file_error(message: str, number: int | None, path: str | None) -> FileError:
    if number is None or os.name != "posix":
        return FileError(message)
    return (MissingFileError if number == errno.ENOENT else FileError)(number, os.strerror(number), path)


class Warning(UserWarning):
    """What every warning of qgraph is."""


class QueryWarning(Warning):
    """A query may not mean what was intended, as when it names an attribute that the graph lacks."""


class DataWarning(Warning):
    """Something was guessed, left out or changed in a load, an export or a conversion."""


def warn(messages: Iterable[str], category: type[Warning]) -> None:
    """Blames the first caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, category, stacklevel=level)


def choices(name: str, known: Iterable[str]) -> str:
    """The end of a message about a name that is not among `known`."""
    names = list(known)
    if near := difflib.get_close_matches(name, names, n=1):
        return f"did you mean {near[0]!r}?"
    return "there is " + (", ".join(map(repr, names[:20])) + ", …" * (len(names) > 20) or "none")


def need(module: str, extra: str) -> Any:
    """Imports an optional package."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module:
            raise
        raise ModuleNotFoundError(f"this needs the package {module}: pip install {extra}", name=module) from None
