"""Sources, keys, ends and the options of a load."""

import datetime as dt

import networkx as nx
import pandas as pd
import pytest

import qgraph
from qgraph import Data

PEOPLE = pd.DataFrame({"number": [1, 2], "name": ["Ann", "Bo"]})
FILMS = pd.DataFrame({"number": [1, 2], "name": ["Dune", "Heat"]})
ROLES = pd.DataFrame({"who": [1, 2], "what": [2, 2]})


def pairs(g, name="name"):
    return sorted(g.query(f"(a) --> (b) return a.{name}, b.{name}"))


def objects(g):
    return [dict(own.one("a")) for own in g.query("(a) order by a")]


def test_separate_loads_with_named_columns(g):
    g.load(PEOPLE, type=["person", "actor"], key="number")
    summary = g.load(ROLES, type="knows", source="who", target="what")
    assert (summary.objects, summary.links, summary.changes.links.added) == (0, 2, 2)
    assert pairs(g) == [("Ann", "Bo"), ("Bo", "Bo")]
    assert g.count("(a:actor) -[:knows]-> (b:person)") == 2


def test_frames_and_files_in_one_load_with_id_spaces(g, tmp_path):
    FILMS.to_csv(tmp_path / "films.csv", index=False, sep="|")
    g.load(
        Data(ROLES, source="who", target="what", source_space="P", target_space="F"),
        {"person": Data(PEOPLE, key="number", id_space="P")},
        Data(tmp_path / "films.csv", type="film", key="number", id_space="F", delimiter="|"),
    )
    assert pairs(g) == [("Ann", "Heat"), ("Bo", "Heat")]


def test_the_cure_for_clashing_keys_works(g):
    g.load(PEOPLE, type="person", key="number")
    with pytest.raises(qgraph.DataError, match=r'film, row 1: .*`id_space="NAME"`.*`source_space="NAME"`'):
        g.load(FILMS, type="film", key="number")
    assert g.load(FILMS, type="film", key="number", id_space="NAME").objects == 2


def test_a_source_overrules_the_options_of_its_load(g):
    g.load(PEOPLE, Data(FILMS, key="name"), [{"source": 1, "target": "Dune"}], key="number")
    assert pairs(g) == [("Ann", "Dune")]


def test_composite_keys(g):
    g.load(
        Data([{"a": 1, "b": "x", "name": "one"}, {"a": 1, "b": "y", "name": "two"}], key=["a", "b"]),
        Data([{"p": 1, "q": "x", "r": 1, "s": "y"}], source=["p", "q"], target=["r", "s"]),
    )
    assert pairs(g) == [("one", "two")]


def test_ends_that_pandas_made_doubles_still_match(g):
    g.load(Data(PEOPLE, key="number"), pd.DataFrame({"source": [1.0], "target": [2.0]}))
    assert pairs(g) == [("Ann", "Bo")]


@pytest.mark.parametrize("ends", [(1, -2), ("1", "007"), ("source", "target"), ("NA", "null")])
def test_links_alone_make_ends_whose_keys_keep_their_class(g, ends):
    g.load(pd.DataFrame([ends], columns=["source", "target"]))
    assert pairs(g, "key") == [ends]


def test_text_keys_are_never_taken_for_nulls_or_numbers(g):
    names = ["NA", "null", "nan", "1", "2"]
    g.load([{"id": own} for own in names], [{"source": own, "target": "NA"} for own in names])
    assert pairs(g, "id") == sorted((own, "NA") for own in names)


@pytest.mark.parametrize(
    ("frame", "options", "expected"),
    [
        (PEOPLE.set_index("number"), {"key": "number"}, {"name": "Ann", "number": 1}),
        (PEOPLE.rename_axis("id"), {}, {"id": 0, "name": "Ann", "number": 1}),
        (PEOPLE[::-1], {"key": "number"}, {"name": "Bo", "number": 2}),
        (PEOPLE[::-1], {"key": "index"}, {"index": 1, "name": "Bo", "number": 2}),
        (PEOPLE.set_axis(["a", "b"]), {"key": "number"}, {"index": "a", "name": "Ann", "number": 1}),
        (PEOPLE.set_index("number", drop=False), {"key": "number"}, {"name": "Ann", "number": 1}),
        (PEOPLE.set_index(["number", "name"]), {"key": "name"}, {"name": "Ann", "number": 1}),
        (pd.DataFrame([[5, 6]]), {"key": 0}, {"0": 5, "1": 6}),
    ],
)
def test_pandas_index(g, frame, options, expected):
    g.load(frame, **options)
    assert objects(g)[0] == expected


def test_column_names_stay_as_they_are(g):
    record = {"#n": 0, "id": 1, "a,b": 2, 'say "x"': 3, "dc:title": 4, "größe": 5}
    g.load([record])
    assert objects(g) == [record]


def test_columns_get_roles_types_and_names(g):
    record = {"id": 1, "kind": "cat", "zip": 12, "day": "2003-08-25", "old": 1, "junk": 0}
    g.load([record], columns={"kind": "type", "zip": "string", "day": "date", "old": "name(new)", "junk": "ignore"})
    assert objects(g) == [{"id": 1, "kind": "cat", "zip": "12", "day": dt.date(2003, 8, 25), "new": 1}]
    assert g.count("(a:cat)") == 1


def test_an_empty_frame_adds_nothing(g):
    assert g.load(PEOPLE[:0], key="number").objects == 0
    assert g.load(PEOPLE[:0].set_index("number"), key="number").objects == 0


def test_a_load_is_all_or_none_unless_faults_are_skipped(g):
    sources = Data(PEOPLE, key="number"), {"knows": [{"source": 1, "target": 2}, {"source": 1, "target": 9}]}
    with pytest.raises(qgraph.DataError, match="skip_invalid=True") as caught:
        g.load(*sources)
    assert (caught.value.file, caught.value.line, g.info().objects) == ("knows", 2, 0)
    with pytest.warns(qgraph.DataWarning, match="left out"):
        summary = g.load(*sources, skip_invalid=True)
    assert (summary.links, summary.skipped) == (1, 1)
    assert str(summary.faults[0]).startswith("knows, row 2: ")


def test_a_load_that_updates(g):
    g.load(PEOPLE, key="number")
    assert g.load(FILMS[:1], key="number", update=True).changes.objects.changed == 1
    assert [own["name"] for own in objects(g)] == ["Dune", "Bo"]


def test_paths_from_a_glob(g, top, films):
    with qgraph.Graph() as other:
        other.load((top / "examples" / "films").glob("*.csv"))
        assert other.info().link_types == films.info().link_types


def test_options_for_text_files(g, tmp_path):
    (tmp_path / "a.txt").write_bytes("é;01/02/2024;1,5;-\n".encode("windows-1252"))
    how = {"delimiter": ";", "decimal": ",", "date_order": "dmy", "encoding": "windows-1252", "nulls": ["-"]}
    g.load(tmp_path / "a.txt", header=["id", "day", "size", "note"], **how)
    assert objects(g) == [{"id": "é", "day": dt.date(2024, 2, 1), "size": 1.5}]


def test_a_proposed_mapping_loads(g, top, tmp_path):
    text = qgraph.propose_mapping(*(top / "examples" / "bookshop").glob("*.csv"), folder=tmp_path)
    (tmp_path / "graph.toml").write_text(text)
    assert g.load(tmp_path / "graph.toml").links > 0


@pytest.mark.parametrize(
    ("data", "options", "error", "message"),
    [
        (PEOPLE, {}, qgraph.DataError, 'as in `key="number"`, or `source="number"` and `target="name"`$'),
        (PEOPLE, {"key": "numbr"}, qgraph.UsageError, "did you mean 'number'"),
        (PEOPLE, {"key": "number", "columns": {"nme": "ignore"}}, qgraph.UsageError, "did you mean 'name'"),
        (PEOPLE, {"key": "number", "columns": {"name": "blob"}}, qgraph.UsageError, "`columns=`: `blob` is neither"),
        (PEOPLE, {"kye": "number"}, TypeError, "did you mean 'key'"),
        (ROLES, {"source": "who"}, qgraph.DataError, '`target="what"`'),
        (pd.DataFrame(), {}, qgraph.DataError, "0 columns"),
        ([{"id": 1}, {"id": None, "x": 1}], {}, qgraph.DataError, "row 2: .* has no id"),
        ([{"id": 1}, {"id": None}], {}, qgraph.DataError, "row 2: .* has no id"),
        ([], {}, qgraph.UsageError, "nothing to load"),
        (7, {}, TypeError, "cannot load int"),
        ("no such file.csv", {}, FileNotFoundError, "no such file.csv"),
        ("a.csv", {"delimiter": "::"}, qgraph.UsageError, "one character"),
        ("a.csv", {"quotes": "odd"}, qgraph.UsageError, '"doubled"'),
        (nx.path_graph(2), {"key": "x"}, qgraph.UsageError, "does not apply"),
    ],
)
def test_mistakes_name_their_cures(g, data, options, error, message):
    with pytest.raises(error, match=message):
        g.load(data, **options)


def test_networkx_comes_back_whole(g):
    graph = nx.MultiDiGraph()
    graph.add_node(1, type="cat", id="x", source="shelter", tags=["a", "b"], born=dt.date(2020, 1, 2))
    graph.add_node(-3)
    graph.add_edge(1, 2, type="likes", source="survey", id=5)
    graph.add_edge(1, 2, weight=0.5)
    graph.add_edge(2, 2)
    g.load(graph)
    back = g.to_networkx(key="key")
    assert dict(back.nodes(data=True)) == {node: {**data, "key": node} for node, data in graph.nodes(data=True)}
    assert list(back.edges(data=True)) == list(graph.edges(data=True))
    assert g.count("(a:cat) -[:likes]-> (b)") == 1


def test_networkx_with_other_nodes_types_and_id_spaces(g):
    grid = nx.grid_2d_graph(2, 2)
    nx.set_node_attributes(grid, 7, "key")
    g.load(grid, type="cell", id_space="first")
    g.load(Data(grid, type="copy", id_space="second"), nx.empty_graph(1))
    assert g.count("(a:cell) -- (b:cell)") == g.count("(a:copy) -- (b:copy)") == 8
    assert objects(g)[0] == {"type": "cell", "node_key": "(0, 0)", "key": 7}


def test_nodes_that_would_merge_are_refused(g):
    with pytest.raises(qgraph.DataError, match="row 2"):
        g.load(nx.path_graph([1, "1"]))


def test_an_answer_as_networkx(films):
    result = films.query('(a where name = "Grace Kelly") -[p *]- (b where name = "Kim Novak")')
    graph = result.to_networkx()
    assert (len(graph), graph.number_of_edges()) == (5, 4)
    assert nx.utils.graphs_equal(graph, result.first().to_networkx())
    for key, message in [("name", "one value for each"), ("type", "two objects")]:
        with pytest.raises(qgraph.UsageError, match=message):
            result.to_networkx(key=key)
