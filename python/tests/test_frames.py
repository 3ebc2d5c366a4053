"""Values on their way into a graph and back out."""

import datetime as dt
import decimal
import enum
import uuid

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import qgraph

UTC = dt.timezone.utc
SURVIVORS = {
    "integers": [2**63 - 1, None, -(2**63), 2**53 + 1],
    "doubles": [0.1, None, float("inf"), -1e-300, 2.0, float("-inf")],
    "texts": ["007", None, " padded ", "NA", "\\N", "a;b", '["x"]', "2020-01-02", "true", "é\n\0😀"],
    "empty texts": ["", None, '"', "1", "a;b"],
    "texts like dates": ["2020-01-02", "2021-01-02"],
    "texts like booleans": ["true", "false"],
    "booleans": [True, None, False],
    "dates": [dt.date(1969, 12, 31), None, dt.date(1, 1, 1), dt.date(9999, 12, 31)],
    "times": [dt.datetime(2020, 1, 2), None, dt.datetime(1901, 1, 2, 3, 4, 5, 678901)],
    "instants": [dt.datetime(2020, 1, 2, 3, tzinfo=UTC), None, dt.datetime(2020, 1, 2, 3, 0, 0, 500, tzinfo=UTC)],
    "nothing": [None, None],
}
MAKERS = {
    "arrow": pa.table,
    "polars": pl.DataFrame,
    "pandas": lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    "objects": lambda columns: pd.DataFrame(columns, dtype=object),
    "records": lambda columns: [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
}


def typed(values):
    return [(type(own), own) for own in values]


def stored(g, column, **options):
    """The values of each row of a column, once it is loaded."""
    make = {"pandas": pd.DataFrame, "polars": pl.DataFrame}.get(type(column).__module__.split(".")[0], pa.table)
    g.load(make({"id": range(len(column)), "x": column}), **options)
    return [own.one("a").get("x") for own in g.query("(a) order by a.id")]


@pytest.mark.filterwarnings("ignore::qgraph.QueryWarning")
@pytest.mark.parametrize("maker", MAKERS)
@pytest.mark.parametrize("name", SURVIVORS)
def test_values_survive(g, name, maker):
    values = SURVIVORS[name]
    g.load(MAKERS[maker]({"id": list(range(len(values))), "x": values}))
    result = g.query("(a) return a.x order by a.id")
    assert typed(row[0] for row in result) == typed(values)
    assert typed(result.to_arrow()["a.x"].to_pylist()) == typed(values)
    assert typed(result.to_polars()["a.x"].to_list()) == typed(values)
    assert typed(own.one("a").get("x") for own in g.query("(a) order by a.id")) == typed(values)


def test_a_pandas_frame_comes_back_equal(g):
    frame = pd.DataFrame(
        {
            "id": [1, 2, 3],
            "big": pd.array([2**62 + 1, None, 3], dtype="Int64"),
            "real": [1.5, np.nan, 3.0],
            "text": ["a", None, ""],
            "flag": [True, False, True],
            "maybe": pd.array([True, None, False], dtype="boolean"),
            "day": pd.to_datetime(["2020-01-02", None, "1960-01-01"]).as_unit("us"),
            "fine": pd.to_datetime(["2020-01-02 03:04:05.000000006", None, "2020-01-02 03:04:05.000000000"], utc=True),
        }
    )
    g.load(frame)
    back = g.query(f"(a) return {', '.join(f'a.{name} as {name}' for name in frame)} order by a.id").to_pandas()
    pd.testing.assert_frame_equal(back, frame)
    back.loc[0, "id"] = 7
    assert back["id"].tolist() == [7, 2, 3]


@pytest.mark.parametrize("times", [["01 00:00", "01 12:00", "02 00:00", "02 00:01"], ["01", "02", "03"]])
def test_a_midnight_compares_as_it_does_in_pandas(g, times):
    frame = pd.DataFrame({"id": range(len(times)), "t": pd.to_datetime([f"2020-01-{own}" for own in times])})
    g.load(frame)
    midnight = pd.Timestamp("2020-01-02")
    for sign, method in {"=": "eq", "<>": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}.items():
        wanted = frame.id[getattr(frame.t, method)(midnight)].tolist()
        for value in (midnight, midnight.to_pydatetime()):
            rows = g.query(f"(a where t {sign} $x) return a.id order by a.id", params={"x": value})
            assert [row[0] for row in rows] == wanted, sign


def test_an_index_that_is_named_like_a_column_is_kept_unless_it_is_a_copy(g):
    frame = pd.DataFrame({"id": [1], "v": [2]})
    g.load(frame.set_index(pd.Index([9], name="v")))
    g.load(frame.assign(id=5).set_index("v", drop=False))
    assert list(g.query("(a) return a.v, a.v_index order by a.id")) == [(2, 9), (2, None)]


def test_pandas_midnights_are_dates(g):
    days = pd.Series(pd.to_datetime(["2020-01-02", "2020-01-03", None]))
    g.load(pd.DataFrame({"id": [1, 2, 3], "day": days, "at": days + pd.to_timedelta([0, 1, 0], unit="h")}))
    assert g.query("(a) return a.day, a.at order by a.id").first() == (dt.date(2020, 1, 2), dt.datetime(2020, 1, 2))
    assert g.count("(a where at = $t)", params={"t": dt.datetime(2020, 1, 2)}) == 1
    for day in ("2020-01-03", dt.date(2020, 1, 3), days[1], days.to_numpy()[1]):
        assert [g.count(f"(a where day {test} $d)", params={"d": day}) for test in ("=", "<=", "<")] == [1, 2, 1]
    for name, column in g.query("(a where exists(day)) return a.day as day, a.at as at").to_pandas().items():
        assert g.count(f"(a where {name} in $all)", params={"all": column}) == 2


class Colour(enum.Enum):
    RED = "red"


ROME = dt.timezone(dt.timedelta(hours=2))
CONVERSIONS = {
    "NaN": (pa.array([float("nan"), 1.0]), [None, 1.0]),
    "singles": (pa.array([0.1, float("nan")], pa.float32()), [0.1, None]),
    "halves": (pa.array(np.array([0.5], np.float16)), [0.5]),
    "small integers": (pa.array([255, None], pa.uint8()), [255, None]),
    "decimals": (pa.array([decimal.Decimal("-1.25"), None]), [-1.25, None]),
    "whole decimals": (pa.array([decimal.Decimal(2**60 + 1)]), [2**60 + 1]),
    "pandas' categories": (pd.Series(["b", None, "a", "b"], dtype="category"), ["b", None, "a", "b"]),
    "categories of numbers": (pd.Series([3, None, 4], dtype="Int64").astype("category"), [3, None, 4]),
    "no categories": (pd.Series([None, None], dtype="str").astype("category"), [None, None]),
    "bins": (pd.cut(pd.Series([1, 7]), [0, 5, 10]), ["(0, 5]", "(5, 10]"]),
    "periods": (pd.Series(pd.PeriodIndex(["2020-03", None], freq="M")), ["2020-03", None]),
    "Polars' categories": (pl.Series(["b", None, "a"], dtype=pl.Categorical), ["b", None, "a"]),
    "Polars' enums": (pl.Series(["b", None], dtype=pl.Enum(["a", "b"])), ["b", None]),
    "Polars' wide integers": (pl.Series([5, None], dtype=pl.Int128), [5, None]),
    "lists": (pa.array([[3, 1, None, 3], [], None, [2]]), [[3, 1, 3], None, None, 2]),
    "a slice of lists": (pa.array([["a"], ["b", ""], None, ["c;d"]])[1:], [["b", ""], None, "c;d"]),
    "nested lists": (pl.Series([[[1.5], [2.5, 3.5]], None]), [[1.5, 2.5, 3.5], None]),
    "Polars' empty lists": (pl.Series([[], None]), [None, None]),
    "arrays": (pa.array([[0, 0], [1, 2], None, [3, 4]], pa.list_(pa.int8(), 2))[1:], [[1, 2], None, [3, 4]]),
    "lists of dates": (pa.array([[dt.date(2020, 1, 2)] * 2]), [[dt.date(2020, 1, 2)] * 2]),
    "lists of booleans": (pa.array([[True, False]]), [[True, False]]),
    "chunks": (pa.chunked_array([["a"], [], ["", "c"]]), ["a", "", "c"]),
    "a zone": (pa.array([dt.datetime(2020, 1, 1, 1, tzinfo=ROME)]), [dt.datetime(2019, 12, 31, 23, tzinfo=UTC)]),
    "times of day": (pa.array([dt.time(14, 30)]), ["14:30:00"]),
    "durations": (pd.Series(pd.to_timedelta(["90s", None])), [90.0, None]),
    "uuids": (pa.array([uuid.UUID(int=1).bytes], pa.uuid()), [str(uuid.UUID(int=1))]),
    "mixed classes": (
        pd.Series([1, "1", 2.5, None, np.nan, pd.NA, pd.NaT, [2, "x"], {3, 1}], dtype=object),
        [1, "1", 2.5, None, None, None, None, [2, "x"], [1, 3]],
    ),
    "NumPy's objects": (
        pd.Series([np.int64(2**62 + 1), np.float32(0.1), np.array([1, 2]), np.str_("a")], dtype=object),
        [2**62 + 1, 0.1, [1, 2], "a"],
    ),
    "NumPy's times": (
        pd.Series([np.datetime64("2020-01-02T03:04", "ns"), np.datetime64("NaT", "ns")], dtype=object),
        [dt.datetime(2020, 1, 2, 3, 4), None],
    ),
    "other objects": (pd.Series([Colour.RED, 1j, [{"a": 1}]], dtype=object), ["red", "1j", '{"a": 1}']),
}


@pytest.mark.parametrize("name", CONVERSIONS)
def test_conversions(g, name):
    column, expected = CONVERSIONS[name]
    assert typed(stored(g, column)) == typed(expected)


@pytest.mark.parametrize("maker", ["arrow", "polars", "objects", "records"])
def test_a_structure_gives_an_attribute_for_each_field(g, maker):
    g.load(MAKERS[maker]({"id": [1, 2], "s": [{"x": 1, "in": {"y": "a"}}, None]}))
    assert [dict(own.one("a")) for own in g.query("(a) order by a.id")] == [
        {"id": 1, "s.x": 1, "s.in.y": "a"},
        {"id": 2},
    ]


def test_a_map_gives_keys_and_values(g):
    g.load(pa.table({"id": [1], "m": pa.array([[("a", 1), ("b", 2)]], pa.map_(pa.string(), pa.int8()))}))
    assert dict(g.query("(a)").first().one("a")) == {"id": 1, "m.key": ["a", "b"], "m.value": [1, 2]}


@pytest.mark.parametrize("column", [pa.array([b"\xff"]), pd.Series([b"\xff"])])
def test_bytes_are_left_out_aloud(g, column):
    with pytest.warns(qgraph.DataWarning, match="left out `x`"):
        assert stored(g, column) == [None]


@pytest.mark.parametrize("column", [pa.array([1, 2**63], pa.uint64()), pd.Series([1, 2**63], dtype=object)])
def test_an_integer_past_64_bits_is_a_fault_with_a_cure(g, column):
    with pytest.raises(qgraph.DataError, match=r"frame, row 2: .*64-bit"):
        stored(g, column)
    assert stored(g, column, columns={"x": "string"}) == ["1", str(2**63)]


def test_what_cannot_be_stored_is_a_fault(g):
    loop = []
    loop += [loop, loop]
    for column, reason in [
        (pd.Series([loop], dtype=object), "nested too deeply"),
        (pd.Series(["\ud800"], dtype=object), "not valid Unicode"),
        (pa.array([2**31 - 1], pa.date32()), "outside the years"),
    ]:
        with pytest.raises(qgraph.DataError, match=f"row 1: in `x`, .*{reason}"):
            stored(g, column)


def test_named_nulls_reach_lists_and_columns_with_empty_text(g):
    assert stored(g, pa.array(["n/a", "", "a"]), nulls="n/a") == [None, "", "a"]


def test_mixed_classes_in_an_answer(g):
    g.load([{"id": 1, "n": 1, "big": 2**53 + 1, "any": 1}, {"id": 2, "n": 2.5, "big": 0.5, "any": "x"}, {"id": 3}])
    result = g.query("(a) return a.n, a.big, a.any order by a.id")
    with pytest.warns(qgraph.DataWarning) as caught:
        columns = result.to_arrow().to_pydict()
    assert columns == {"a.n": [1.0, 2.5, None], "a.big": [str(2**53 + 1), "0.5", None], "a.any": ["1", "x", None]}
    assert [str(own.message).split("`")[1] for own in caught] == ["a.big", "a.any"]
    assert list(result)[:2] == [(1, 2**53 + 1, 1), (2.5, 0.5, "x")]


def test_aggregates_keep_dates_and_computed_columns_are_text(g):
    days = [dt.date(2020, 1, 2), dt.date(2019, 5, 6)]
    g.load(pa.table({"id": [1, 2], "day": days}))
    result = g.query('(a) return min(a.day), collect(a.day), max(a.day || ""), count(a.day)')
    expected = (days[1], days[::-1], "2020-01-02", 2)
    assert result.first() == result.to_polars().row(0) == expected


def test_dates_and_booleans_from_files_and_updates(g, tmp_path):
    (tmp_path / "a.csv").write_text("id,day,at\na,25.08.2003,2020-01-01T01:00:00+02:00\nb,,\n")
    g.load(tmp_path / "a.csv")
    g.update('(a) set a.seen = $d, a.old = true, a.word = "true"', params={"d": dt.date(2024, 2, 29)})
    g.update('(a where id = "b") set a.word = "maybe", a.day = "unknown"')
    result = g.query("(a) return a.day, a.at, a.seen, a.old, a.word order by a.id")
    instant = dt.datetime(2019, 12, 31, 23, tzinfo=UTC)
    assert result.first() == (dt.date(2003, 8, 25), instant, dt.date(2024, 2, 29), True, "true")
    assert result.to_arrow()["a.day"].to_pylist() == ["2003-08-25", "unknown"]


def test_an_empty_answer_keeps_its_columns(films):
    result = films.query("(f:film) return f.title, collect(f.genre) as genres", limit=0)
    assert result.to_pandas().shape == result.to_polars().shape == result.to_arrow().shape == (0, 2)
    assert list(result.to_pandas()) == ["f.title", "genres"]


def test_subgraphs_as_a_frame(films):
    result = films.query(
        '(a where name = "Grace Kelly") -[p *]- (b where name = "Kim Novak"), (a) -[e [1..]]-> (f [1..])'
    )
    frame, subgraph = result.to_polars(), result.first()
    assert frame.columns[:7] == ["subgraph", "element", "id", "from", "to", "walk", "step"]
    assert frame.filter(element="a")["attribute_id"].to_list() == [subgraph.one("a")["id"]]
    assert frame.filter(element="f")["genre"].to_list() == [list(own.attributes["genre"]) for own in subgraph["f"]]
    assert frame.filter(element="e").select("from", "to").rows() == [(own.source, own.target) for own in subgraph["e"]]
    assert frame.filter(element="p")["step"].to_list() == [0, 1, 1, 2, 2, 3, 3, 4, 4]


def test_other_readers_and_writers_of_arrow(g):
    g.load(duckdb.sql("SELECT range AS source, range + 1 AS target FROM range(5000)"))
    answer = g.query("(a) --> (b) return a.key as source, b.key as target")
    assert duckdb.sql("SELECT count(*), sum(target - source) FROM answer").fetchall() == [(5000, 5000)]
    with qgraph.Graph() as copy:
        assert copy.load(answer).links == 5000
        assert copy.load(pl.LazyFrame({"id": ["x"]})).objects == 1


def test_a_stream_that_fails_loads_nothing(g):
    def batches():
        yield pa.record_batch({"id": [1]})
        raise RuntimeError("the source broke")

    with pytest.raises(qgraph.Error, match="the source broke"):
        g.load(pa.RecordBatchReader.from_batches(pa.schema({"id": pa.int64()}), batches()))
    assert g.info().objects == 0
