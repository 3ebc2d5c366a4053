"""What calls say of a graph, and of what they did to it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._errors import DataError
from ._items import Value


@dataclass(frozen=True, repr=False, kw_only=True)
class _Report:
    """It shows as the text that the command would print."""

    _text: str = field(compare=False)

    def __repr__(self) -> str:
        return self._text.rstrip()


@dataclass(frozen=True, kw_only=True)
class ChangeCounts:
    """One part of `Changes`."""

    added: int
    changed: int
    deleted: int


@dataclass(frozen=True, kw_only=True)
class Changes:
    """How many objects, links and attribute values a write added, changed and deleted."""

    objects: ChangeCounts
    links: ChangeCounts
    values: ChangeCounts


@dataclass(frozen=True, repr=False, kw_only=True)
class LoadSummary(_Report):
    """What a load added. It shows as a report, with all that was inferred."""

    objects: int
    links: int
    values: int
    containers: int
    changes: Changes
    skipped: int
    """How many faulty records `skip_invalid` left out."""
    faults: list[DataError]
    """The first hundred of them."""
    warnings: list[str]


@dataclass(frozen=True, repr=False, kw_only=True)
class Written(_Report):
    """What an update or a save did."""

    subgraphs: int
    """How many the query matched."""
    changes: Changes


@dataclass(frozen=True, kw_only=True)
class ExportSummary:
    """What an export wrote."""

    objects: int
    links: int
    containers: int
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Something that is wrong in a database file."""

    message: str
    table: str
    rows: int
    is_dangling: bool
    """Whether the rows refer to something that does not exist, so that a repair deletes them."""


@dataclass(frozen=True, kw_only=True)
class Container:
    """A stored, named answer."""

    name: str
    query: str | None
    subgraphs: int
    attributes: dict[str, list[Value]]


@dataclass(frozen=True, kw_only=True)
class Join:
    """How many links of one type lead from one type of object to another. None stands for no type."""

    source: str | None
    type: str | None
    target: str | None
    count: int


@dataclass(frozen=True, kw_only=True)
class AttributeInfo:
    """An attribute of objects or of links."""

    name: str
    items: int
    """How many items have a value."""
    numbers: int
    texts: int
    types: dict[str | None, int]
    """How many items of each type have a value."""
    range: tuple[float, float] | None
    """Its least and its greatest number."""
    samples: list[Value]


@dataclass(frozen=True, repr=False, kw_only=True)
class Info(_Report):
    """What a graph holds, and so what can be asked of it. Among types, None stands for the items that have none."""

    objects: int
    links: int
    object_type_attribute: str
    link_type_attribute: str
    object_types: dict[str | None, int]
    link_types: dict[str | None, int]
    joins: list[Join]
    object_attributes: dict[str, AttributeInfo]
    link_attributes: dict[str, AttributeInfo]
    containers: list[Container]


def changes_of(counts: list[list[int]]) -> Changes:
    objects, links, values = (ChangeCounts(added=own[0], changed=own[1], deleted=own[2]) for own in counts)
    return Changes(objects=objects, links=links, values=values)


def info_of(report: dict[str, Any]) -> Info:
    for sort in ("object", "link"):
        report[f"{sort}_types"] = dict(report[f"{sort}_types"])
        report[f"{sort}_attributes"] = {
            own["name"]: AttributeInfo(**own | {"types": dict(own["types"])}) for own in report[f"{sort}_attributes"]
        }
    report["joins"] = [Join(source=own[0], type=own[1], target=own[2], count=own[3]) for own in report["joins"]]
    report["containers"] = [Container(**own) for own in report["containers"]]
    return Info(_text=report.pop("text"), **report)
