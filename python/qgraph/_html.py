"""Answers for a notebook: plain markup with no script and nothing to fetch, in the colours of the page around it."""

from __future__ import annotations

from collections.abc import Sequence

from ._drawing import draw_subgraph
from ._items import Row, Subgraph
from ._text import COLUMNS_SHOWN, cell_text, clipped, escaped, is_number, with_columns_left_out

CELL_CHARACTERS = 80
CARD = "border:1px solid rgba(128,128,128,.35);border-radius:8px;padding:6px;max-width:100%;overflow-x:auto"


def _block(content: str) -> str:
    # Without these classes, a notebook takes the text between two dollar signs for mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">{content}</div>'


def _footer(text: str) -> str:
    return f'<p style="opacity:.7;font-size:12px;margin:6px 0">{escaped(text)}</p>' if text else ""


def note(text: str) -> str:
    return _block(f"<p>{escaped(text)}</p>")


def table_html(columns: Sequence[str], rows: Sequence[Row], size: str) -> str:
    shown = range(min(len(columns), COLUMNS_SHOWN))
    sides = ["right" if any(is_number(row[place]) for row in rows) else "left" for place in shown]

    def line(tag: str, cells: list[str]) -> str:
        tags = (f'<{tag} style="text-align:{sides[place]}">{cells[place]}</{tag}>' for place in shown)
        return f"<tr>{''.join(tags)}</tr>"

    def cell(value: object) -> str:
        return '<i style="opacity:.5">None</i>' if value is None else escaped(cell_text(value, CELL_CHARACTERS))

    head = line("th", [escaped(clipped(columns[place], CELL_CHARACTERS)) for place in shown])
    body = "".join(line("td", [cell(row[place]) for place in shown]) for row in rows)
    table = f'<table class="dataframe" style="margin-left:0"><thead>{head}</thead><tbody>{body}</tbody></table>'
    return _block(table + _footer(with_columns_left_out(columns, size)))


def subgraphs_html(subgraphs: Sequence[Subgraph], size: str) -> str:
    cards = "".join(f'<div style="{CARD}">{draw_subgraph(own)}</div>' for own in subgraphs)
    return _block(
        f'<div style="display:flex;flex-wrap:wrap;gap:8px;align-items:flex-start">{cards}</div>{_footer(size)}'
    )
