"""From the arguments of a load to the native module's sources."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from . import _native, _networkx
from ._arguments import file_path
from ._errors import UsageError, choices
from ._frames import is_instance, is_records, table_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class How(TypedDict, total=False):
    """The options that each source of a load can have for itself. `Data` describes them."""

    type: str | Sequence[str] | None
    key: str | Sequence[str] | None
    source: str | Sequence[str] | None
    target: str | Sequence[str] | None
    id_space: str | None
    source_space: str | None
    target_space: str | None
    columns: Mapping[str, str] | None
    nulls: str | Sequence[str] | None
    strict_keys: bool
    encoding: str | None
    delimiter: str | None
    decimal: Literal[".", ","] | None
    date_order: Literal["dmy", "mdy"] | None
    header: str | Sequence[str] | None
    list_separator: str | None
    quotes: Literal["doubled", "backslash", "none"] | None


ROLES = [("key", "id", "id_space"), ("source", "source", "source_space"), ("target", "target", "target_space")]
"""An option that names columns, the library's word for their role, and the option for their id space."""


class Data:
    """A frame, a path or a NetworkX graph with options of its own, for a load of several.

    `Graph.load` takes the same options, and applies them to all its sources.

    type: the type, or the types, of every row.
    key: the column that tells objects apart, or several. The default is `id`.
    source, target: the columns with the keys of a link's ends. The defaults have those names.
    id_space, source_space, target_space: keeps keys apart where several tables each number their own rows.
    columns: a role (`"type"`, `"ignore"`), a type (`"int"`, `"date"`, `"string[]"`) or `"name(NEW)"` for each column.
    nulls: texts that stand for no value.
    strict_keys: matches keys only as they are written, and takes a repeated row for a fault.
    encoding, delimiter, decimal, date_order, header, list_separator, quotes: settle what a text file leaves open.
    """

    def __init__(self, data: object, /, **how: Unpack[How]) -> None:
        self._data, self._how = data, _checked(how)

    def __repr__(self) -> str:
        data = repr(self._data) if isinstance(self._data, str | os.PathLike) else f"<{type(self._data).__name__}>"
        return f"Data({', '.join([data, *(f'{name}={value!r}' for name, value in self._how.items())])})"


def _checked(how: Mapping[str, Any], others: Iterable[str] = ()) -> dict[str, Any]:
    for name, value in how.items():
        if name not in How.__annotations__:
            raise TypeError(f"there is no option {name!r}; {choices(name, [*How.__annotations__, *others])}")
        if name in ("delimiter", "decimal", "list_separator") and value is not None and len(value) != 1:
            raise UsageError(f"`{name}=` is one character, and not {value!r}")
        if name == "columns" and not isinstance(value, Mapping | None):
            raise TypeError('`columns=` is a dictionary, such as {"zip": "string", "notes": "ignore"}')
    return {name: value for name, value in how.items() if value is not None}


def _names(names: object) -> list[str]:
    """pandas lets a column's name be a number."""
    return [str(own) for own in names] if isinstance(names, list | tuple) else [] if names is None else [str(names)]


def _columns(how: Mapping[str, Any]) -> list[tuple[str, str]]:
    words = {str: "string", int: "int", float: "double", bool: "boolean"}
    columns = [(str(name), words.get(own) or str(own)) for name, own in how.get("columns", {}).items()]
    for option, role, space in ROLES:
        setting = f"{role}({how[space]})" if space in how else role
        # The word for a role also means the column that has it already.
        columns += [(name, setting) for name in _names(how.get(option)) or [role] * (space in how)]
    return columns


class Load:
    """The sources of one load, and its options."""

    def __init__(self, data: Sequence[object], how: Mapping[str, Any], **whole: object) -> None:
        self.how, self.whole = _checked(how, whole), whole
        self.inputs: list[tuple[_native.Table | str, list[str], dict[str, Any] | None]] = []
        self.reading = self._reading(self.how, _columns(self.how))
        self.tables: list[_native.Table] = []
        sources = [source for own in data for source in _flattened(own, {})]
        if not sources:
            raise UsageError("there is nothing to load; give a frame, a path or a NetworkX graph")
        for content, own in sources:
            self._add(content, own, is_alone=len(sources) == 1)

    def _reading(self, how: Mapping[str, Any], columns: list[tuple[str, str]]) -> dict[str, Any]:
        settings = ("encoding", "delimiter", "decimal", "date_order", "list_separator", "quotes")
        return {name: how.get(name) for name in settings} | {
            "columns": columns,
            "nulls": _names(how.get("nulls")),
            "header": ",".join(_names(how.get("header"))) or None,
            "strict_keys": bool(how.get("strict_keys")),
            **self.whole,
        }

    def _add(self, content: Any, own: dict[str, Any], is_alone: bool) -> None:
        how = self.how | own | {"columns": {**self.how.get("columns", {}), **own.get("columns", {})}}
        types = _names(how.get("type"))
        columns = _columns(how)
        if isinstance(content, str | os.PathLike):
            path = file_path(content)
            self.inputs.append((path, types, self._reading(how, columns) if own.keys() - {"type"} else None))
            if os.path.isfile(path):
                # The library reports a column that no file has only among the load's own options.
                self.reading["columns"] += [(f"{path}:{name}", setting) for name, setting in _columns(own)]
        elif is_instance(content, "networkx", "Graph"):
            self._add_networkx(content, how, types)
            if is_alone:
                # Its tables have been given their id space, and no other source is there to take it.
                self.reading["columns"] = _columns({"columns": how["columns"]})
        else:
            wanted = [name for option, _, _ in ROLES for name in _names(how.get(option))]
            table = table_of(content, self._unused_name(types[0] if types else "frame"), wanted)
            if table is None:
                raise TypeError(
                    f"cannot load {type(content).__name__}; give a data frame, a list of dictionaries, a path, "
                    "a NetworkX graph, or a dictionary that has one of those for each type"
                )
            _check_columns(table, how if is_alone else own)
            self._add_table(table, types, self._reading(how, columns))

    def _add_networkx(self, graph: Any, how: dict[str, Any], types: list[str]) -> None:
        if named := how.keys() & {"key", "source", "target", "source_space", "target_space"}:
            raise UsageError(f"`{min(named)}=` does not apply to a NetworkX graph, whose nodes are the keys")
        nodes, key, edges = _networkx.tables_of(graph, self._unused_name("graph"))
        space = {"source_space": how["id_space"], "target_space": how["id_space"]} if "id_space" in how else {}
        how = {"strict_keys": True, **how}
        ends = {"source": _networkx.SOURCE, "target": _networkx.TARGET, "columns": how.get("columns", {}), **space}
        self._add_table(nodes, types, self._reading(how, _columns(how | {"key": key})))
        if graph.number_of_edges():
            self._add_table(edges, [], self._reading(how, _columns(ends)))

    def _add_table(self, table: _native.Table, types: list[str], reading: dict[str, Any]) -> None:
        self.tables.append(table)
        self.inputs.append((table, types, reading))

    def _unused_name(self, name: str) -> str:
        taken = {table.name.removesuffix("'s nodes") for table in self.tables}
        names = (name if count == 1 else f"{name} {count}" for count in range(1, len(taken) + 2))
        return next(own for own in names if own not in taken)

    def warnings(self) -> list[str]:
        return [
            f"{table.name}: left out {', '.join(f'`{own}`' for own in table.left_out)}, as no attribute can hold that "
            "type; make it text or numbers first"
            for table in self.tables
            if table.left_out
        ]


def _flattened(data: object, how: dict[str, Any]) -> Iterator[tuple[object, dict[str, Any]]]:
    """Each source, with the options that were given for it alone."""
    if isinstance(data, Data):
        yield from _flattened(data._data, how | data._how)
    elif isinstance(data, Mapping):
        for name, own in data.items():
            yield from _flattened(own, how | {"type": name})
    elif (isinstance(data, list | tuple) and not is_records(data)) or (
        isinstance(data, Iterator) and not hasattr(data, "read") and not hasattr(data, "__arrow_c_stream__")
    ):
        members = list(data)
        for own in [members] if is_records(members) else members:
            yield from _flattened(own, how)
    else:
        yield data, how


def _check_columns(table: _native.Table, how: Mapping[str, Any]) -> None:
    known = {name.strip().casefold() for name in table.columns}
    known |= {f"column{place + 1}" for place in range(len(table.columns))}
    for option in ("key", "source", "target", "columns"):
        for name in _names(list(how.get(option, ())) if option == "columns" else how.get(option)):
            is_role_or_aimed = option == "columns" and (name in ("id", "key", "source", "target") or ":" in name)
            if name.strip().casefold() not in known and not is_role_or_aimed:
                raise UsageError(
                    f"`{option}=` names {name!r}, which {table.name} lacks; {choices(name, table.columns)}"
                )
