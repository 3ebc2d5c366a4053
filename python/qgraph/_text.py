"""Short, harmless text for values, items and answers."""

from __future__ import annotations

import datetime
import html
import unicodedata
from collections.abc import Sequence
from typing import Any

from ._items import Item, Link, Row, Subgraph, Walk

COLUMNS_SHOWN = 30
MEMBERS_SHOWN = 3
JOINERS = "\u00a0\u200c\u200d"
"""Python calls these unprintable, but ordinary text needs them."""


class Text(str):
    """A string that a notebook shows with its line breaks."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


class Svg(str):
    """A string that a notebook shows as a picture."""

    def _repr_svg_(self) -> str:
        return str(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text("<a drawing of the query>")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def width(text: str) -> int:
    """In a terminal's columns."""
    return sum(0 if unicodedata.combining(own) else 1 + (unicodedata.east_asian_width(own) in "WF") for own in text)


def printable(text: str) -> str:
    return "".join(own if own.isprintable() or own in JOINERS else ascii(own)[1:-1] for own in text)


def clipped(text: str, most: int) -> str:
    """The printable start of `text`, at most `most` columns wide, which ends in `…` if it was cut."""
    # Combining marks take no columns, so the number of characters needs a bound of its own.
    shown = printable(text[: 2 * most])
    if len(text) <= 2 * most and width(shown) <= most:
        return shown
    shown = shown[:most]
    while shown and width(shown) >= most:
        shown = shown[:-1]
    return shown + "…"


def escaped(text: str) -> str:
    return html.escape(printable(text))


def value_text(value: object, most: int) -> str:
    if isinstance(value, list | tuple):
        return clipped(", ".join(value_text(own, most) for own in value[:most]), most)
    if isinstance(value, datetime.date):
        return str(value)
    return str(value) if isinstance(value, int | float) else clipped(str(value), most)


def cell_text(cell: object, most: int) -> str:
    return f"[{value_text(cell, most)}]" if isinstance(cell, list) else value_text(cell, most)


def is_number(cell: object) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _naming_rank(name: str) -> int | None:
    """How well an attribute names its item, as the command judges it. Lower is better."""
    folded, words = name.lower(), ["name", "title", "label", "code"]
    if folded in words:
        return words.index(folded)
    tests = [folded.endswith(("name", "title")), folded in ("key", "id"), name.endswith(("_id", "Id", "ID"))]
    return len(words) + tests.index(True) if any(tests) else None


def label(item: Item, most: int) -> str:
    """An object's name, title, code or key. For a link, its type and what sets it apart from others of that type."""
    others = {name: own for name, own in item.attributes.items() if tuple(map(str, own[:99])) != item.types[:99]}
    if isinstance(item, Link):
        name = next((name for name in others if name.lower() not in ("key", "id")), None)
        values = others[name] if name else ()
        detail = f"{name} " * bool(values and not isinstance(values[0], str)) + value_text(values, most)
        return clipped(": ".join(filter(None, [item.type, detail])), most)
    ranked = [(rank, name) for name in others if (rank := _naming_rank(name)) is not None]
    for rank, name in sorted(ranked):
        if text := value_text(others[name][0], most).strip():
            # A key of digits alone says little without the type beside it.
            return clipped(f"{item.type} {text}" if item.type and rank > 4 and text.isdigit() else text, most)
    return clipped(f"{item.type or ''} #{item.id}".strip(), most)


def _member_text(member: Item | Walk) -> str:
    if isinstance(member, Item):
        return label(member, 40) or f"#{member.id}"
    return f"{label(member.objects[0], 30)} to {label(member.objects[-1], 30)} in {counted(len(member.links), 'step')}"


def subgraph_text(subgraph: Subgraph) -> str:
    def group(members: list[Any]) -> str:
        more = [f"… {len(members) - MEMBERS_SHOWN:,} more"] * (len(members) > MEMBERS_SHOWN)
        return ", ".join([*map(_member_text, members[:MEMBERS_SHOWN]), *more])

    return ", ".join(f"{printable(name)}=[{group(subgraph[name])}]" for name in subgraph)


def subgraphs_text(subgraphs: Sequence[Subgraph], size: str) -> str:
    return "\n".join([*map(subgraph_text, subgraphs), size])


def with_columns_left_out(columns: Sequence[str], size: str) -> str:
    return size + f"; the first {COLUMNS_SHOWN} of {len(columns):,} columns" * (len(columns) > COLUMNS_SHOWN)


def table_text(columns: Sequence[str], rows: Sequence[Row], size: str) -> str:
    lines = [""] * (len(rows) + 2)
    for place, name in enumerate(columns[:COLUMNS_SHOWN]):
        heading, cells = clipped(name, 40), [cell_text(row[place], 40) for row in rows]
        widest = max(map(width, [heading, *cells]))
        is_right = any(is_number(row[place]) for row in rows)
        for number, text in enumerate([heading, "─" * widest, *cells]):
            padding = " " * (widest - width(text))
            lines[number] += (padding + text if is_right else text + padding) + "  "
    return "\n".join([*(line.rstrip() for line in lines), with_columns_left_out(columns, size)])
