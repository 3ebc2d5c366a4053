"""Where the parts of a subgraph's drawing go: a stack of boxes for each vertex, in columns from left to right."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field

from ._items import Link, Object, Subgraph, Walk

BOXES = 8
"""The most in a stack. Where there are more objects, the last box stands for the rest."""
STACKS = 12


@dataclass(eq=False)
class Box:
    object: Object | None
    x: float = 0
    y: float = 0
    """Its middle."""
    width: float = 0


@dataclass(eq=False)
class Stack:
    name: str
    objects: list[Object]
    column: int = 0
    boxes: dict[int | None, Box] = field(default_factory=dict)
    """By the objects' ids. None is the box for the rest, or for a vertex that has no object."""

    def __post_init__(self) -> None:
        self.ids = {own.id for own in self.objects}

    def box(self, number: int) -> Box:
        return self.boxes.get(number) or self.boxes[None]


@dataclass
class Line:
    """A link or a walk, with the ids that it has in the first and the second stack of its bundle."""

    member: Link | Walk
    ends: tuple[int, int]
    is_forward: bool


@dataclass
class Bundle:
    """The links or the walks of one edge."""

    name: str
    stacks: tuple[Stack, Stack]
    lines: list[Line]
    is_crowded: bool = False
    """Whether the lines of another bundle run where its labels would stand."""


def arrange(subgraph: Subgraph) -> tuple[list[list[Stack]], list[Bundle]]:
    """The stacks of each column, with their boxes chosen and ordered, and the lines between them."""
    stacks = [Stack(name, objects) for name, objects in itertools.islice(subgraph.objects.items(), STACKS)]
    bundles: list[Bundle] = []
    for name in [*subgraph.links, *subgraph.walks][: 2 * STACKS]:
        if bundle := _bundle(name, subgraph[name], stacks, bundles):
            bundles.append(bundle)
    order = _assign_columns(stacks, bundles)
    for bundle in bundles:
        first, second = bundle.stacks
        if order.index(first) > order.index(second):
            bundle.stacks = second, first
            bundle.lines = [Line(own.member, (own.ends[1], own.ends[0]), not own.is_forward) for own in bundle.lines]
    for stack in order:
        _choose_boxes(stack, [own for own in bundles if own.stacks[1] is stack and own.stacks[0] is not stack])
    columns = sorted({stack.column for stack in stacks})
    return [[stack for stack in order if stack.column == column] for column in columns], bundles


def _bundle(name: str, members: list[Link | Walk], stacks: list[Stack], earlier: list[Bundle]) -> Bundle | None:
    """An answer does not say which vertices an edge joins, so they are the two that fit its members most closely."""
    ends = [
        (own.source, own.target) if isinstance(own, Link) else (own.objects[0].id, own.objects[-1].id)
        for own in members
    ]
    touched = {number for pair in ends for number in pair}

    def fits(first: Stack, second: Stack, pair: tuple[int, int]) -> bool:
        return pair[0] in first.ids and pair[1] in second.ids

    def rank(pair: tuple[Stack, Stack]) -> tuple[bool, int, bool, int]:
        untouched = sum(len(stack.ids - touched) for stack in pair)
        taken = sum(set(own.stacks) == set(pair) for own in earlier)
        return pair[0] is pair[1], taken, not all(fits(*pair, own) for own in ends), untouched

    near = [stack for stack in stacks if not stack.ids.isdisjoint(touched)]
    pairs = [
        (first, second)
        for first, second in itertools.product(near, near)
        if all(fits(first, second, own) or fits(second, first, own) for own in ends)
    ]
    if not pairs:
        return None
    first, second = min(pairs, key=rank)
    lines = [
        Line(member, own, True) if fits(first, second, own) else Line(member, (own[1], own[0]), False)
        for member, own in zip(members, ends, strict=True)
    ]
    return Bundle(name, (first, second), lines)


def _assign_columns(stacks: list[Stack], bundles: list[Bundle]) -> list[Stack]:
    """A stack's column is its distance from the first that it is joined to. Returns them in the order of that search."""
    order: list[Stack] = []
    for start in stacks:
        if start in order:
            continue
        start.column = max((own.column for own in order), default=-1) + 1
        queue = [start]
        for stack in queue:
            for other in (own for bundle in bundles if stack in bundle.stacks for own in bundle.stacks):
                if other not in queue:
                    other.column = stack.column + 1
                    queue.append(other)
        order += queue
    return order


def _choose_boxes(stack: Stack, arriving: list[Bundle]) -> None:
    """Prefers the objects that are joined to boxes on the left, and keeps them in the order of those."""
    places: dict[int, int] = {}
    for bundle in arriving:
        left = {number: place for place, number in enumerate(bundle.stacks[0].boxes)}
        for line in bundle.lines:
            places[line.ends[1]] = min(places.get(line.ends[1], BOXES), left.get(line.ends[0], BOXES))
    objects = sorted(stack.objects, key=lambda own: places.get(own.id, BOXES))
    shown = objects if len(objects) <= BOXES else objects[: BOXES - 1]
    stack.boxes = {own.id: Box(own) for own in shown}
    if len(shown) < len(objects) or not objects:
        stack.boxes[None] = Box(None)
