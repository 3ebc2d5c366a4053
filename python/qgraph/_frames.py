"""Data frames and records as the native module's tables, and its frames as pandas'."""

from __future__ import annotations

import importlib.util
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import plain
from ._errors import UsageError, need

if TYPE_CHECKING:
    import pandas

DEEPEST = 32


def is_instance(data: object, module: str, *classes: str) -> bool:
    """A package that has not been imported cannot have made `data`, so none is imported to find out."""
    package = sys.modules.get(module)
    return package is not None and isinstance(data, tuple(getattr(package, own) for own in classes))


def table_of(data: Any, name: str, wanted: Iterable[str]) -> _native.Table | None:
    """None if `data` is no table. `wanted` are the columns that the caller has named."""
    table = _native.Table(name)
    if is_instance(data, "pandas", "Series") or is_instance(data, "polars", "Series"):
        data = data.to_frame()
    if is_instance(data, "pandas", "DataFrame"):
        _add_pandas(table, data, wanted)
    elif is_instance(data, "polars", "DataFrame", "LazyFrame"):
        _add_polars(table, data.lazy().collect())
    elif hasattr(data, "__arrow_c_stream__"):
        table.add_arrow(data)
    elif is_records(data):
        add_records(table, data)
    else:
        return None
    return table


def is_records(data: object) -> bool:
    return isinstance(data, list | tuple) and bool(data) and all(isinstance(own, Mapping) for own in data)


def add_records(table: _native.Table, records: Sequence[Mapping[Any, object]], prefix: str = "") -> None:
    for name in dict.fromkeys(name for record in records for name in record):
        add_objects(table, f"{prefix}{name}", [record.get(name) for record in records])


def add_objects(table: _native.Table, name: str, cells: list[Any]) -> None:
    """The member `x` of a dictionary in the column `s` goes to the column `s.x`."""
    if dict in set(map(type, cells)):
        if name.count(".") > DEEPEST:
            raise UsageError(f"the dictionaries in {table.name} are nested more than {DEEPEST} deep")
        add_records(table, [own if type(own) is dict else {} for own in cells], f"{name}.")
        cells = [None if type(own) is dict else own for own in cells]
        if all(own is None for own in cells):
            return
    table.add_objects(name, cells, plain)


def _add_pandas(table: _native.Table, frame: pandas.DataFrame, wanted: Iterable[str]) -> None:
    import pandas

    columns: list[tuple[Any, Any]] = list(frame.items())
    names = {str(name) for name, _ in columns}
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        own = str(name) if name is not None else "index" if frame.index.nlevels == 1 else f"level_{level}"
        # Whole numbers with no name are only the rows' places, perhaps in some earlier frame.
        are_places = len(values) == 0 or pandas.api.types.is_integer_dtype(values.dtype)
        # `set_index(drop=False)` leaves a copy of the index among the columns.
        is_copy = any(str(other) == own and values.equals(pandas.Index(column)) for other, column in frame.items())
        if (name is not None or (own in wanted and own not in names) or not are_places) and not is_copy:
            columns.append((f"{own}_index" if own in names else own, values.to_series()))
    has_arrow = importlib.util.find_spec("pyarrow") is not None
    for name, column in columns:
        name = ".".join(map(str, name)).strip(".") if isinstance(name, tuple) else str(name)
        kind = column.dtype.categories.dtype if isinstance(column.dtype, pandas.CategoricalDtype) else column.dtype
        # Arrow would give the inner numbers of these, or nothing. Other `object` columns may mix classes.
        is_pandas_own = isinstance(kind, pandas.PeriodDtype | pandas.IntervalDtype | pandas.SparseDtype)
        # pandas has no type for dates, and holds them as midnights.
        is_dates = pandas.api.types.is_datetime64_dtype(column.dtype) and column.equals(column.dt.normalize())
        if has_arrow and not (is_pandas_own or pandas.api.types.is_object_dtype(kind) or kind.kind == "c"):
            pyarrow = need("pyarrow", "pyarrow")
            array = pyarrow.array(column, from_pandas=True)
            table.add_arrow(pyarrow.table([array.cast(pyarrow.date32()) if is_dates else array], names=[name]))
        else:
            add_objects(table, name, (column.dt.date if is_dates else column).tolist())


def _add_polars(table: _native.Table, frame: Any) -> None:
    for column in frame.get_columns():
        # Arrow has no type for the first two, and Polars lays out the third in a way that Arrow's crate refuses.
        if any(word in str(column.dtype) for word in ("Object", "Int128", "Null")):
            add_objects(table, column.name, column.to_list())
        else:
            table.add_arrow(column.to_frame())


def to_pandas(frame: _native.Frame) -> pandas.DataFrame:
    need("pandas", "pandas pyarrow")
    import pandas

    pyarrow = need("pyarrow", "pyarrow")
    table = pyarrow.table(frame)
    # With a null among them, NumPy's integers would become doubles and lose digits.
    nullable = {pyarrow.int64(): pandas.Int64Dtype(), pyarrow.bool_(): pandas.BooleanDtype()}
    columns = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        own = column.cast(pyarrow.timestamp("us")) if column.type == pyarrow.date32() else column
        columns[name] = own.to_pandas(types_mapper=nullable.get if own.null_count else None)
    # A column that shares Arrow's memory could not be written to.
    return pandas.DataFrame(columns, copy=True)
