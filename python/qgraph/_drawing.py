"""A subgraph as SVG. Text and lines take the colour of the page's text, so it suits a light theme and a dark one."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence

from ._items import Item, Link, Subgraph, Walk
from ._layout import Box, Bundle, Line, Stack, arrange
from ._text import clipped, counted, escaped, label, subgraph_text, value_text, width

COLOURS = ["#3b82f6", "#e8890c", "#16a34a", "#a855f7", "#e5484d", "#0ea5b7"]
GREY = "#888"
HEIGHT, PITCH, CAPTION, MARGIN = 24, 32, 20, 8
BEND = 44
"""The part of the gap between two columns in which lines curve. The rest is straight, and carries their labels."""
LETTER, SMALL_LETTER = 7.0, 5.8
"""A browser alone knows the widths of its fonts, so these are generous averages."""
LABEL_CHARACTERS, WALKS, STOPS = 26, 3, 7


class Canvas:
    def __init__(self) -> None:
        self.parts: list[str] = []
        self.right = self.bottom = 0.0

    def reach(self, x: float, y: float) -> None:
        self.right, self.bottom = max(self.right, x), max(self.bottom, y)

    def remark(self, x: float, y: float, text: str, is_centred: bool = False) -> None:
        """Small text, on the line `y`."""
        anchor = ' text-anchor="middle"' * is_centred
        self.parts.append(f'<text x="{x:.0f}" y="{y:.0f}" font-size="10" opacity=".8"{anchor}>{escaped(text)}</text>')
        self.reach(x + width(text) * SMALL_LETTER / (1 + is_centred), y)

    def box(self, box: Box, text: str, colour: str) -> None:
        look = f'fill="{colour}" fill-opacity=".16"' if box.object else 'fill="none" stroke-dasharray="4 3"'
        self.parts.append(
            f'<g>{_tooltip(box.object)}<rect x="{box.x:.0f}" y="{box.y - HEIGHT / 2:.0f}" width="{box.width:.0f}" '
            f'height="{HEIGHT}" rx="6" stroke="{colour}" {look}/><text x="{box.x + box.width / 2:.0f}" '
            f'y="{box.y + 4:.0f}" text-anchor="middle">{escaped(text)}</text></g>'
        )
        self.reach(box.x + box.width, box.y + HEIGHT / 2)

    def line(self, path: str, is_dotted: bool = False) -> None:
        dots = ' stroke-dasharray="2 3"' * is_dotted
        self.parts.append(f'<path d="{path}" fill="none" stroke="{GREY}"{dots}/>')

    def arrowhead(self, x: float, y: float, points_right: bool) -> None:
        head = f'<path d="M{x:.0f} {y:.0f}l{-7 if points_right else 7} -3.5v7z" fill="{GREY}"/>'
        if head not in self.parts:
            self.parts.append(head)


def draw_subgraph(subgraph: Subgraph) -> str:
    canvas = Canvas()
    columns, bundles = arrange(subgraph)
    strands = [(bundle, _strands(bundle)) for bundle in bundles]
    _place(columns, strands)
    for bundle, own in strands:
        _draw_bundle(canvas, bundle, own)
    colours = dict(zip(subgraph.objects, itertools.cycle(COLOURS)))
    for stack in itertools.chain.from_iterable(columns):
        first = next(iter(stack.boxes.values()))
        canvas.remark(first.x + 2, first.y - HEIGHT / 2 - 5, _caption(stack))
        for box in stack.boxes.values():
            canvas.box(box, _box_text(stack, box), colours[stack.name])
    drawn = {stack.name for column in columns for stack in column} | {bundle.name for bundle in bundles}
    notes = [
        _summary(bundle) for bundle, own in strands if not _has_labels(bundle, own) and bundle.name in subgraph.links
    ]
    if missing := [name for name in [*subgraph.objects, *subgraph.links] if subgraph[name] and name not in drawn]:
        notes.append(clipped(f"not drawn: {', '.join(missing)}", 80))
    for note in notes:
        canvas.remark(MARGIN, canvas.bottom + 16, note)
    for name, walks in subgraph.walks.items():
        _draw_walks(canvas, name, walks)
    across, down = canvas.right + MARGIN, canvas.bottom + MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{across:.0f}" height="{down:.0f}" fill="currentColor" '
        f'viewBox="0 0 {across:.0f} {down:.0f}" font-family="system-ui,sans-serif" font-size="12" role="img" '
        f'aria-label="{escaped(clipped(subgraph_text(subgraph), 200))}" style="display:block;max-width:none">'
        f"{''.join(canvas.parts)}</svg>"
    )


Strands = dict[tuple[Box, Box], list[Line]]


def _strands(bundle: Bundle) -> Strands:
    """Its lines by the two boxes that they join. Those between the same two are drawn as one."""
    strands: Strands = {}
    first, second = bundle.stacks
    for line in bundle.lines:
        strands.setdefault((first.box(line.ends[0]), second.box(line.ends[1])), []).append(line)
    return strands


def _fans_out(strands: Strands) -> bool:
    return len({right for _, right in strands}) == len(strands)


def _has_labels(bundle: Bundle, strands: Strands) -> bool:
    """Only a fan of lines has room for a label on each."""
    is_fan = _fans_out(strands) or len({left for left, _ in strands}) == len(strands)
    return is_fan and bundle.stacks[0].column != bundle.stacks[1].column and not bundle.is_crowded


def _strand_text(lines: list[Line]) -> str:
    member = lines[0].member
    if isinstance(member, Walk):
        return counted(len(member.links), "step") if len(lines) == 1 else counted(len(lines), "walk")
    if len(lines) == 1:
        return label(member, LABEL_CHARACTERS)
    return f"{_shared_type([own.member for own in lines if isinstance(own.member, Link)])} × {len(lines):,}".strip()


def _shared_type(items: Sequence[Item]) -> str:
    types = {own.type for own in items}
    return clipped(types.pop() or "", 20) if len(types) == 1 else ""


def _named(name: str, kind: str, count: int) -> str:
    # A name that starts so was made up for an element that the query left unnamed.
    shown = "" if name.startswith("_") else clipped(name, 20)
    return ":".join(filter(None, [shown, kind])) + f" × {count:,}" * (count > 1)


def _summary(bundle: Bundle) -> str:
    links = [own.member for own in bundle.lines if isinstance(own.member, Link)]
    ends = " and ".join(dict.fromkeys(clipped(stack.name, 20) for stack in bundle.stacks))
    named = _named(bundle.name, _shared_type(links), 1)
    return f"{ends}: {counted(len(links), 'link')}{f' ({named})' * bool(named)}"


def _caption(stack: Stack) -> str:
    return _named(stack.name, _shared_type(stack.objects), len(stack.objects))


def _box_text(stack: Stack, box: Box) -> str:
    if box.object:
        return label(box.object, LABEL_CHARACTERS)
    return f"{len(stack.objects) - len(stack.boxes) + 1:,} more" if stack.objects else "none"


def _box_width(text: str) -> float:
    return max(width(text) * LETTER + 18, 44)


def _tooltip(item: Item | None) -> str:
    if item is None:
        return ""
    values = itertools.islice(item.attributes.items(), 8)
    lines = [f"#{item.id}", *(f"{clipped(name, 24)}: {value_text(own, 48)}" for name, own in values)]
    return f"<title>{'&#10;'.join(map(escaped, lines))}</title>"


def _place(columns: list[list[Stack]], strands: list[tuple[Bundle, Strands]]) -> None:
    crossing = [bundle for bundle, _ in strands if bundle.stacks[0].column != bundle.stacks[1].column]
    shared = Counter((side, bundle.stacks[side]) for bundle in crossing for side in (0, 1))
    for bundle, own in strands:
        side = int(_fans_out(own))
        bundle.is_crowded = shared[side, bundle.stacks[side]] > 1
    heights = [sum(CAPTION + len(stack.boxes) * PITCH for stack in column) for column in columns]
    x: float = MARGIN
    for column, height in zip(columns, heights, strict=True):
        y = (max(heights) - height) / 2 + MARGIN / 2
        texts = [_box_text(stack, box) for stack in column for box in stack.boxes.values()]
        across = max([*map(_box_width, texts), *(width(_caption(stack)) * SMALL_LETTER for stack in column)])
        for stack in column:
            y += CAPTION
            for box in stack.boxes.values():
                box.x, box.y, box.width = x, y + HEIGHT / 2, across
                y += PITCH
        leaving = [(bundle, own) for bundle, own in strands if bundle.stacks[0] in column]
        labels = [_strand_text(lines) for bundle, own in leaving if _has_labels(bundle, own) for lines in own.values()]
        x += across + (BEND + max([36, *(width(own) * SMALL_LETTER + 18 for own in labels)]) if leaving else 20)


def _draw_bundle(canvas: Canvas, bundle: Bundle, strands: Strands) -> None:
    has_labels, fans_out = _has_labels(bundle, strands), _fans_out(strands)
    for (left, right), lines in strands.items():
        is_dotted, is_aside = isinstance(lines[0].member, Walk), left.x == right.x
        start, top, end, bottom = left.x + left.width, left.y, right.x, right.y
        if is_aside:
            # A line within one column swings out to its right.
            end, swing = start, min(24 + abs(bottom - top) / 5, 60)
            top, bottom = (top - 6, bottom + 6) if left is right else (top, bottom)
            path = f"C{start + swing:.0f} {top:.0f} {start + swing:.0f} {bottom:.0f} {start:.0f} {bottom:.0f}"
            canvas.reach(start + swing, bottom)
        else:
            first, last = (
                (start + 8, end - 8) if not has_labels else (start, start + BEND) if fans_out else (end - BEND, end)
            )
            middle = (first + last) / 2
            path = f"H{first:.0f}C{middle:.0f} {top:.0f} {middle:.0f} {bottom:.0f} {last:.0f} {bottom:.0f}H{end:.0f}"
            if has_labels:
                x, y = ((last + end) / 2 - 3, bottom) if fans_out else ((start + first) / 2 + 3, top)
                canvas.remark(x, y - 4, _strand_text(lines), is_centred=True)
        canvas.line(f"M{start:.0f} {top:.0f}{path}", is_dotted)
        if any(line.is_forward for line in lines):
            canvas.arrowhead(end, bottom, not is_aside)
        if not all(line.is_forward for line in lines):
            canvas.arrowhead(start, top, False)


def _draw_walks(canvas: Canvas, name: str, walks: list[Walk]) -> None:
    """Each as a chain from left to right. A long one loses its middle."""
    if walks:
        size = f"the first {WALKS} of " * (len(walks) > WALKS) + counted(len(walks), "walk")
        canvas.remark(MARGIN + 2, canvas.bottom + 22, f"{clipped(name, 20)}: {size}")
    for walk in walks[:WALKS]:
        x, y = float(MARGIN), canvas.bottom + 8 + HEIGHT / 2
        last = len(walk.links)
        places: list[int | None] = [*range(last + 1)] if last < STOPS else [0, 1, 2, None, last - 2, last - 1, last]
        for before, place in zip([None, *places], places, strict=False):
            if place != 0:
                link = walk.links[before] if before is not None and place is not None else None
                text = clipped(link.type or "", 16) if link else ""
                gap = max(width(text) * SMALL_LETTER + 22, 30)
                canvas.line(f"M{x:.0f} {y:.0f}h{gap:.0f}", is_dotted=link is None)
                if link and before is not None:
                    canvas.remark(x + gap / 2, y - 5, text, is_centred=True)
                    points_right = link.source == walk.objects[before].id
                    canvas.arrowhead(x + gap * points_right, y, points_right)
                x += gap
            stop = None if place is None else walk.objects[place]
            text = label(stop, 20) if stop else f"{last - 5:,} more"
            box = Box(stop, x, y, _box_width(text))
            canvas.box(box, text, GREY)
            x += box.width
