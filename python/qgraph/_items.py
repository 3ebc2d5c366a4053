"""What answers are made of: rows, subgraphs, walks, objects and links."""

from __future__ import annotations

import datetime
import functools
import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, SupportsIndex, TypeAlias

from ._errors import UsageError, choices

if TYPE_CHECKING:
    import networkx

Value: TypeAlias = int | float | str | bool | datetime.date | datetime.datetime


class Row(tuple[Any, ...]):
    """A row of a table. It is a tuple whose cells also go by name: `row["p.name"]`, `row.films`, `dict(row)`."""

    __slots__ = ()
    _places: ClassVar[dict[str, int]] = {}

    def keys(self) -> list[str]:
        """The names of the columns."""
        return list(self._places)

    def __getitem__(self, key: str | SupportsIndex | slice) -> Any:
        if isinstance(key, str):
            if key not in self._places:
                raise KeyError(f"the row has no column {key!r}; {choices(key, self._places)}")
            key = self._places[key]
        return tuple.__getitem__(self, key)

    def __getattr__(self, name: str) -> Any:
        if name not in self._places:
            raise AttributeError(f"the row has no column {name!r}; {choices(name, self._places)}")
        return self[name]

    def __repr__(self) -> str:
        return f"Row({', '.join(f'{name}={cell!r}' for name, cell in zip(self._places, self, strict=True))})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _row, (tuple(self._places), tuple(self))


@functools.lru_cache(maxsize=256)
def row_class(columns: tuple[str, ...]) -> type[Row]:
    places = {name: place for place, name in enumerate(columns)}
    # A column called `count` or `index` comes before the tuple's method of that name.
    shadowed: dict[str, Any] = {
        name: property(operator.itemgetter(places[name])) for name in ("count", "index") if name in places
    }
    return type("Row", (Row,), {"__slots__": (), "__module__": "qgraph", "_places": places, **shadowed})


def _row(columns: tuple[str, ...], cells: tuple[Any, ...]) -> Row:
    return row_class(columns)(cells)


@dataclass(eq=False, repr=False, slots=True)
class Item:
    """An object or a link. `item["name"]` is an attribute's value, or a list if it has several.

    Two items are equal if they are of one sort and have one id.
    """

    id: int
    """Its number in the database. The key that it was loaded with is an attribute."""
    types: tuple[str, ...]
    attributes: Mapping[str, tuple[Value, ...]]
    """All the values of each attribute, even if there is only one."""

    @property
    def type(self) -> str | None:
        """The first of its types."""
        return self.types[0] if self.types else None

    def get(self, name: str, default: Any = None) -> Any:
        """The same as `item[name]`, but `default` if it has no such attribute. Names ignore case."""
        values = self.attributes.get(name)
        if values is None:
            folded = name.casefold()
            values = next((own for key, own in self.attributes.items() if key.casefold() == folded), None)
        return default if not values else values[0] if len(values) == 1 else list(values)

    def keys(self) -> list[str]:
        """The names of its attributes, so that `dict(item)` works."""
        return list(self.attributes)

    def __getitem__(self, name: str) -> Any:
        if not isinstance(name, str):
            raise TypeError(f"an item's attributes go by name, and not by {name!r}")
        if (value := self.get(name)) is None:
            raise KeyError(f"this item has no {name!r}; {choices(name, self.attributes)}")
        return value

    def __contains__(self, name: str) -> bool:
        return self.get(name) is not None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, self.__class__) and self.id == other.id

    def __hash__(self) -> int:
        return hash(self.id)


@dataclass(eq=False, repr=False, slots=True)
class Object(Item):
    """An object of a graph."""

    def __repr__(self) -> str:
        return f"Object({self.id}, {dict(self)!r})"


@dataclass(eq=False, repr=False, slots=True)
class Link(Item):
    """A link of a graph."""

    source: int
    """The id of the object that it leaves."""
    target: int
    """The id of the object that it enters."""

    def __repr__(self) -> str:
        return f"Link({self.id}, {self.source} -> {self.target}, {dict(self)!r})"


@dataclass(slots=True)
class Walk:
    """A shortest walk, in order from its path edge's source to its target. It has one more object than links."""

    objects: list[Object]
    links: list[Link]


@dataclass(repr=False, slots=True)
class Subgraph:
    """One match of a query. `subgraph["f"]` is the list of objects, links or walks that the name `f` has."""

    objects: dict[str, list[Object]]
    links: dict[str, list[Link]]
    walks: dict[str, list[Walk]]

    def keys(self) -> list[str]:
        """The names of its vertices, its edges and its path edges."""
        return [*self.objects, *self.links, *self.walks]

    def one(self, name: str) -> Any:
        """The only member of `name`. An element with no annotation always has exactly one."""
        members = self[name]
        if len(members) != 1:
            raise UsageError(f"{name!r} has {len(members)} members here, and not one; `subgraph[{name!r}]` lists them")
        return members[0]

    def to_networkx(self, *, key: str | None = None) -> networkx.MultiDiGraph[Any]:
        """Its objects and links. The nodes are the objects' ids, or their values of the attribute `key`."""
        from ._networkx import merge

        return merge([self], key)

    def __getitem__(self, name: str) -> list[Any]:
        groups: dict[str, list[Any]]
        for groups in (self.objects, self.links, self.walks):
            if name in groups:
                return groups[name]
        raise KeyError(f"the subgraph has no element {name!r}; {choices(str(name), self.keys())}")

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __repr__(self) -> str:
        from ._text import subgraph_text

        return f"Subgraph({subgraph_text(self)})"

    def _repr_html_(self) -> str:
        from ._html import subgraphs_html

        return subgraphs_html([self], "")


def subgraph_of(parts: Sequence[Any]) -> Subgraph:
    """From the native module's nested tuples."""
    objects, links, walks = parts
    return Subgraph(
        {name: [Object(*own) for own in members] for name, members in objects},
        {name: [Link(*own) for own in members] for name, members in links},
        {
            name: [Walk([Object(*own) for own in stops], [Link(*own) for own in steps]) for stops, steps in members]
            for name, members in walks
        },
    )
