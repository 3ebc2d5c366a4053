"""Results, their rows and items, and the other calls on a graph."""

import datetime as dt
import json
import pickle
import sqlite3
from contextlib import closing

import duckdb
import numpy as np
import pandas as pd
import pytest

import qgraph

PROLIFIC = "(p:person) -[role:acted_in [1..]]-> (f [5..])"


def test_rows(films):
    result = films.query('(f where title = "Psycho") return f.year, collect(f.genre) as genres, count(*) as count')
    row = result.first()
    assert result.is_table
    assert result.columns == row.keys() == ["f.year", "genres", "count"]
    assert row == (1960, ["horror", "thriller"], 1)
    assert (row["f.year"], row.genres, row.count, row[-1], row[:1]) == (1960, ["horror", "thriller"], 1, 1, (1960,))
    assert dict(pickle.loads(pickle.dumps(row))) == dict(row)
    with pytest.raises(KeyError, match="did you mean 'f.year'"):
        row["year"]
    assert not hasattr(row, "year")


def test_subgraphs_agree_with_the_json_lines(films, tmp_path):
    def plain(item):
        ends = {"from": item.source, "to": item.target} if isinstance(item, qgraph.Link) else {}
        return {"id": item.id, **ends, "attributes": {name: list(own) for name, own in item.attributes.items()}}

    result = films.query("(p:person) -[role [1..]]-> (f [0..])")
    count = result.write(tmp_path / "answer.jsonl")
    ours = [
        {
            "objects": {name: list(map(plain, own[name])) for name in "pf"},
            "links": {"role": list(map(plain, own["role"]))},
        }
        for own in result.subgraphs()
    ]
    assert ours == [json.loads(line) for line in (tmp_path / "answer.jsonl").read_text().splitlines()]
    assert count == result.count() == len(ours) > 20


def test_items(films):
    subgraph = films.query('(p) -[e:directed]-> (f where title = "Psycho")').first()
    film, link = subgraph.one("f"), subgraph.one("e")
    assert list(subgraph) == ["p", "f", "e"]
    assert (film.type, film.types, film["YEAR"], film["genre"]) == ("film", ("film",), 1960, ["horror", "thriller"])
    assert (film.attributes["year"], film.get("x", 0), "year" in film, "x" in film) == ((1960,), 0, True, False)
    assert (link.source, link.target) == (subgraph.one("p").id, film.id)
    assert {film, films.query("(f) where id(f) = $f", params={"f": film}).first().one("f")} == {film}
    assert film != qgraph.Link(film.id, (), {}, 0, 0)
    assert pickle.loads(pickle.dumps(subgraph)) == subgraph
    with pytest.raises(KeyError, match="did you mean 'year'"):
        film["yaer"]
    with pytest.raises(qgraph.UsageError, match="6 members"):
        films.query(f"{PROLIFIC} order by count(f) desc").first().one("f")
    assert films.query("(a)", attributes=False).first().one("a").attributes == {}


def test_a_result_can_be_used_again_and_has_no_length(films):
    result = films.query(PROLIFIC)
    assert list(result) == list(result) != []
    assert result
    assert not films.query(PROLIFIC, limit=0)
    assert films.query(PROLIFIC, limit=1).count() == len(list(films.query(PROLIFIC, limit=1))) == 1
    with pytest.raises(TypeError, match=r"count\(\)"):
        len(result)
    with pytest.raises(qgraph.UsageError, match="`return`"):
        result.rows()
    with pytest.raises(qgraph.UsageError, match="`return`"):
        films.query("(a) return a").to_networkx()


def test_an_iterator_keeps_its_state_and_a_result_says_that_it_does_not(g):
    g.load([{"id": number} for number in range(6000)])
    result = g.query("(a) return a.id")
    rows = iter(result)
    g.update("(a where id > 0) delete a")
    assert len(list(rows)) == 6000
    with pytest.warns(qgraph.QueryWarning, match="has changed since"):
        assert list(result) == [(0,)]


@pytest.mark.parametrize(
    ("value", "other"),
    [
        (2**63 - 1, 2**63 - 2),
        (0.1, 0.2),
        (float("inf"), 1.0),
        (True, False),
        ('say "x" \\', "y"),
        (dt.date(2020, 1, 2), dt.date(2020, 1, 3)),
        (dt.datetime(2020, 1, 2, 3), dt.datetime(2020, 1, 2, 3, 0, 0, 5)),
        (pd.Timestamp("2020-01-02 03:00+02:00"), pd.Timestamp("2020-01-02 03:00Z")),
        (np.int64(3), 4),
        (np.float32(0.5), 0.2),
    ],
)
def test_a_parameter_finds_the_value_that_was_loaded(g, value, other):
    g.load([{"id": "yes", "x": value}, {"id": "no", "x": other}])
    assert list(g.query("(a where x = $v) return a.id", params={"v": value})) == [("yes",)]
    for values in ([value], {value}, pd.Series([value]), np.array([value]), iter([value])):
        assert list(g.query("(a where x in $v) return a.id", params={"$v": values})) == [("yes",)]


def test_updates(films):
    query, params = "(p where name = $n) set p.retired = true", {"n": "Cary Grant"}
    assert "dry run" in str(films.update(query, params=params, dry_run=True))
    assert "retired" not in films.info().object_attributes
    written = films.update(query, params=params, save="retired")
    assert (written.subgraphs, written.changes.objects.changed, written.changes.values.added) == (1, 1, 1)
    assert films.container("retired").first().one("p")["retired"] is True


def test_containers(films):
    assert films.save(PROLIFIC, "prolific").subgraphs == 2
    with pytest.raises(qgraph.Error, match="replace=True"):
        films.save(PROLIFIC, "prolific")
    films.save(PROLIFIC, "prolific", replace=True)
    assert [(own.name, own.subgraphs) for own in films.containers()] == [("prolific", 2)]
    assert list(films.container("prolific")) == list(films.query(PROLIFIC))
    assert (films.container("prolific").count(), films.container("prolific", limit=1).count()) == (2, 1)
    assert films.count("(p:person)", within="prolific") == 2
    assert films.drop_container("prolific") == 1
    with pytest.raises(qgraph.Error, match="prolific"):
        films.container("prolific")


def test_info(films):
    info = films.info()
    assert info.objects == sum(info.object_types.values()) == films.count("(a)")
    roles = films.count("(a) -[:acted_in]-> (b)")
    assert qgraph.Join(source="person", type="acted_in", target="film", count=roles) in info.joins
    assert info.object_attributes["year"].range == films.query("(f:film) return min(f.year), max(f.year)").first()
    assert "acted_in" in str(info)


def test_sql_runs_on_other_engines(films, tmp_path, monkeypatch):
    films.export(tmp_path / "tables", format="tables")
    monkeypatch.chdir(tmp_path / "tables")
    with duckdb.connect() as connection:
        connection.execute((tmp_path / "tables" / "load-duckdb.sql").read_text())
        assert connection.execute(qgraph.sql(PROLIFIC, dialect="duckdb", count=True)).fetchall() == [(2,)]
    with qgraph.Graph(tmp_path / "a.db", create=True) as graph:
        graph.load([{"source": 1, "target": 2}])
        statements = [own("(a where key = $k) --> (b)", params={"k": 1}) for own in (qgraph.sql, graph.sql)]
    with closing(sqlite3.connect(tmp_path / "a.db")) as connection:
        assert [len(connection.execute(own).fetchall()) for own in statements] == [1, 1]


def test_explain_draw_check_and_convert(films, top):
    path = top / "examples" / "queries" / "prolific.qg"
    assert "SELECT" in films.explain(path)
    assert films.draw(path) == qgraph.draw(path.read_text())
    assert qgraph.draw(path)._repr_svg_().startswith("<svg")
    assert qgraph.draw(path, format="dot").startswith("digraph")
    assert qgraph.convert(qgraph.convert(PROLIFIC, to="xml"), to="text") == qgraph.convert(PROLIFIC, to="text")
    assert films.check(PROLIFIC) == []
    assert "did you mean `year`" in films.check("(f where yaer > 1)")[0]


def test_an_export_loads_again(films, tmp_path):
    with pytest.warns(qgraph.DataWarning, match='`format="csv"` keeps'):
        summary = films.export(tmp_path / "films.xml")
    with qgraph.Graph() as copy:
        assert copy.load(tmp_path / "films.xml").links == summary.links == films.info().links
    films.save(PROLIFIC, "prolific")
    with pytest.warns(qgraph.DataWarning, match="container"):
        films.export(tmp_path / "films.graphml")
    with pytest.raises(qgraph.UsageError, match="format="):
        films.export(tmp_path / "films")


def test_writing_never_replaces_the_database(films):
    with pytest.raises(qgraph.Error):
        films.query("(a)").write(films.path, format="csv")
    assert films.verify() == []


def test_verify_and_repair(tmp_path):
    with qgraph.Graph(tmp_path / "a.db", create=True) as graph:
        graph.load([{"source": 1, "target": 2}])
        assert not graph.upgrade()
    with closing(sqlite3.connect(tmp_path / "a.db")) as connection, connection:
        connection.execute("DELETE FROM object WHERE id = (SELECT target FROM link)")
    with qgraph.Graph(tmp_path / "a.db") as graph:
        assert any(own.is_dangling and own.table == "link" for own in graph.verify())
        assert graph.repair()
        assert graph.verify() == []
