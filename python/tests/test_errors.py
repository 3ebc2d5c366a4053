"""Errors and warnings, and the cures that they name."""

import pickle
import re

import pytest

import qgraph


def test_a_query_error_carries_its_marked_source(g):
    source = '(é where name = "😀") -[[1..]]-> (b [1..]) return é.name, c.name'
    with pytest.raises(qgraph.QueryError) as caught:
        g.query(source)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert error.source == source
        assert source[slice(*error.faults[0].span)] == "c"
        assert error.faults[0].message in str(error).splitlines()[0]
        assert "^" in str(error)


def test_a_fault_may_come_with_the_mended_query():
    with pytest.raises(qgraph.QueryError) as caught:
        qgraph.check("(a) --> (b [1..])")
    fault = caught.value.faults[0]
    assert fault.rule
    assert fault.advice
    qgraph.check(fault.mended)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda g: g.query("(f where year > $y)"), qgraph.QueryError, r'`params={"y": \.\.\.}`'),
        (lambda g: g.query("(f where year in $y)", params={"y": 1}), qgraph.QueryError, r'params={"y": \["a", "b"\]}'),
        (lambda g: g.query("(f where year > $y)", params={"y": None}), qgraph.UsageError, "not exists"),
        (lambda g: g.query("(f where year > $y)", params={"y": float("nan")}), qgraph.UsageError, "no value"),
        (lambda g: g.query("(f where year in $y)", params={"y": [[1]]}), qgraph.UsageError, "holds a list"),
        (lambda g: g.query("(f)", params=[1]), TypeError, "dictionary"),
        (lambda g: g.query("(f)", within="nowhere"), qgraph.Error, "nowhere"),
        (lambda g: g.query("(f)", limit=-1), ValueError, "`limit=`"),
        (lambda g: g.query("(f)", threads=0), ValueError, "`threads=`"),
        (lambda g: g.query("(f)", timeout=0), ValueError, "`timeout=`"),
        (lambda g: g.query(None), TypeError, "a query is a string"),
        (lambda g: g.query(__file__), qgraph.UsageError, r"Path\("),
        (lambda g: g.query("(f) delete f"), qgraph.UsageError, r"Graph.update\(\)"),
        (lambda g: g.save("(f) delete f", "x"), qgraph.UsageError, "save='x'"),
        (lambda g: g.save("(f) return f", "x"), qgraph.UsageError, "`return`"),
        (lambda g: g.update("(f)"), qgraph.UsageError, r"Graph.query\(\)"),
        (lambda g: g.query("(f)").write(g.path.with_name("a.parquet")), qgraph.UsageError, 'format="jsonl"'),
        (lambda g: g.export(g.path.parent / "nowhere" / "a.xml"), qgraph.FileError, "a.xml"),
        (lambda g: qgraph.sql("(f)", dialect="oracle"), qgraph.UsageError, '"duckdb"'),
        (lambda g: qgraph.Graph(g.path.with_name("none.db")), qgraph.DatabaseError, "create=True"),
        (lambda g: qgraph.Graph(__file__), qgraph.DatabaseError, r"g.load\("),
        (lambda g: qgraph.Graph(g.path.parent), qgraph.DatabaseError, r"g.load\("),
        (lambda g: qgraph.Graph([{"id": 1}]), TypeError, r"load\(\)"),
        (lambda g: pickle.dumps(g), TypeError, "path"),
    ],
)
def test_mistakes_name_their_cures(films, call, error, message):
    with pytest.raises(error, match=message):
        call(films)


def test_every_cure_is_worded_for_python(top):
    body = (top / "src/error/cure.rs").read_text().split("pub enum Cure {")[1].split("\n}")[0]
    cures, worded = re.findall(r"^    ([A-Z]\w+)", body, re.MULTILINE), (top / "python/src/cures.rs").read_text()
    assert len(cures) > 30
    assert [own for own in cures if not re.search(rf"Cure::{own}\b", worded)] == []


def test_a_warning_blames_the_caller(films):
    with pytest.warns(qgraph.QueryWarning, match="did you mean `year`") as caught:
        films.query("(f:film where yaer > 1950)")
    assert caught[0].filename == __file__


@pytest.mark.parametrize("use", [list, bool, repr, qgraph.Result.to_arrow, qgraph.Result.count])
def test_an_empty_answer_is_explained_once(films, use):
    result = films.query('(p where name = "Cary Grnat")')
    with pytest.warns(qgraph.QueryWarning, match="Cary Grant"):
        use(result)
    use(result)


def test_a_time_limit(large, endless):
    with pytest.raises(qgraph.TimedOutError, match="`timeout=`"):
        large.count(endless, timeout=0.05)
    with pytest.raises(TimeoutError):
        list(large.query(endless, timeout=0.05))
