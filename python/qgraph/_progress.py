"""Showing that long work goes on: in a notebook, on a terminal, or to a function."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias

from ._text import clipped, escaped

DELAY = 0.5
"""Work that ends sooner shows nothing."""
INTERVAL = 0.2


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a call has come."""

    activity: str
    done: int
    """How much of `total` is done, or with no total, how many rows or subgraphs there are so far."""
    total: int | None
    seconds: float

    def __str__(self) -> str:
        amount = f", {self.done / self.total:.0%}" if self.total else f", {self.done:,}" if self.done else ""
        return f"{self.activity}{amount} ({self.seconds:.0f} s)"


Setting: TypeAlias = bool | Callable[[Progress], object]
Listener: TypeAlias = Callable[[str | None, int, int | None], None]


class NotebookLine:
    def __init__(self) -> None:
        self.handle: Any = None

    def show(self, progress: Progress) -> None:
        measure = f' max="{progress.total}" value="{progress.done}"' if progress.total else ""
        html = f"<progress{measure}></progress> {escaped(str(progress))}"
        bundle = {"text/html": html, "text/plain": str(progress)}
        if self.handle:
            self.handle.update(bundle, raw=True)
        else:
            self.handle = sys.modules["IPython.display"].display(bundle, raw=True, display_id=True)

    def clear(self) -> None:
        if self.handle:
            self.handle.update({"text/html": "", "text/plain": ""}, raw=True)


class TerminalLine:
    def show(self, progress: Progress) -> None:
        try:
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        except (OSError, ValueError):
            width = 80
        print(f"\r{clipped(str(progress), width - 1)}\x1b[K", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _line() -> NotebookLine | TerminalLine | None:
    # Several threads would write over each other's lines.
    if threading.current_thread() is not threading.main_thread():
        return None
    if "IPython.display" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel"):
        return NotebookLine()
    return TerminalLine() if sys.stderr and sys.stderr.isatty() else None


@contextmanager
def watching(setting: Setting, activity: str) -> Iterator[Listener | None]:
    """Gives the function that the native module calls at each tick, and clears what that has shown."""
    started = time.monotonic()
    due = started + DELAY
    line: NotebookLine | TerminalLine | None = None

    def listen(own_activity: str | None, done: int, total: int | None) -> None:
        nonlocal due, line
        now = time.monotonic()
        progress = Progress(activity=own_activity or activity, done=done, total=total, seconds=now - started)
        if callable(setting):
            setting(progress)
        elif now >= due and (line := line or _line()):
            due = now + INTERVAL
            line.show(progress)

    try:
        yield None if setting is False else listen
    finally:
        if line:
            line.clear()
