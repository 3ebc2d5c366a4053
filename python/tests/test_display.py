"""What a notebook shows."""

import re
from xml.etree import ElementTree

import pytest

import qgraph

HOSTILE = "</text><script>\"'&\x1b\u202e"
TAGS = {"div", "p", "table", "thead", "tbody", "tr", "th", "td", "i", "svg", "g", "title", "rect", "text", "path"}


def page(shown):
    """The markup is well-formed XML too, so a parser shows what a browser would make of it."""
    root = ElementTree.fromstring(shown._repr_html_())
    for element in root.iter():
        element.tag = element.tag.split("}")[-1]
        assert element.tag in TAGS
        assert not any(name.startswith("on") or name in ("href", "src") for name in element.attrib)
    return root


def texts(root, tag="text"):
    return ["".join(element.itertext()) for element in root.iter(tag)]


def test_a_table(films):
    result = films.query("(f where year = 1964) return f.title, f.born, collect(f.genre) as genres")
    root = page(result)
    assert texts(root, "th") == ["f.title", "f.born", "genres"]
    assert texts(root, "td") == ["Dr. Strangelove", "None", "[comedy, war]"]
    assert repr(result).splitlines()[2:] == ["Dr. Strangelove  None    [comedy, war]", "1 row"]
    assert result._repr_mimebundle_() == {"text/plain": repr(result), "text/html": result._repr_html_()}


def test_a_drawing_has_each_member_and_an_arrow_for_each_link(films):
    result = films.query(
        '(p where name = "Cary Grant") -[r:acted_in [1..]]-> (f [1..]), (p) -[:won [1..]]-> (prize [0..])'
    )
    root, subgraph = page(result), result.first()
    assert {"Cary Grant", "f:film × 6", "none", *(own["title"] for own in subgraph["f"])} <= set(texts(root))
    heads = [own.get("d") for own in root.iter("path") if own.get("d").endswith("z")]
    assert len(heads) == 6
    assert all("l-7" in own for own in heads)


def test_arrows_point_as_their_links_do(g):
    g.load([{"source": "a", "target": "b"}, {"source": "c", "target": "b"}])
    root = page(g.query('(x where key = "a") -[p *]- (y where key = "c")'))
    assert texts(root)[-3:] == ["b", "", "c"]
    assert re.findall(r"l(-?7) ", ElementTree.tostring(root, encoding="unicode"))[-2:] == ["-7", "7"]
    assert re.findall(r"l(-?7) ", g.query('(x where key = "b") <-[[1..]]- (y [1..])')._repr_html_()) == ["7"]


@pytest.mark.parametrize("columns", ["", " return `<b>`.name, e.`<i>`"])
def test_users_text_stays_text(g, columns):
    g.load([{"id": 1, "name": HOSTILE, "type": HOSTILE}], [{"source": 1, "target": 1, "<i>": HOSTILE, "type": "<u>"}])
    result = g.query(f"(`<b>`) -[e]-> (other){columns}")
    assert "</text><script>\"'&\\x1b" in "".join(page(result).itertext())
    assert not {"\x1b", "\u202e"} & set(result._repr_html_() + repr(result))


@pytest.mark.parametrize(
    ("query", "size"),
    [
        ("(a) --> (b) return a.*, b.*", "The first 20 of 598 rows; the first 30 of 46 columns"),
        ("(a) -[[1..]]- (b [1..])", "The first 5 of 300 subgraphs"),
        ("(a where id = 0) -[p *]-> (b [1..])", "1 subgraph"),
    ],
)
def test_a_large_answer_shows_small(g, query, size, monkeypatch):
    monkeypatch.setattr("qgraph._result.SECONDS_TO_COUNT", 600)
    wide = {f"text{number}": "<" * 100 for number in range(20)}
    links = [{"source": source, "target": target} for target in range(1, 300) for source in (0, target - 1)]
    g.load([{"id": number, "name": "n" * 5000, **wide} for number in range(300)], links)
    result = g.query(query)
    assert texts(page(result), "p") == [size]
    assert len(result._repr_html_()) < 250_000
    assert len(repr(result)) < 40_000


def test_the_rest_of_a_group_is_counted(g):
    g.load([{"source": "hub", "target": f"spoke {number}"} for number in range(50)], type="to")
    assert {"43 more", "to × 43", "b × 50"} <= set(texts(page(g.query("(a) -[[1..]]-> (b [1..])").first())))


def test_an_answer_too_large_to_count_is_still_shown(large, monkeypatch):
    monkeypatch.setattr("qgraph._result.SECONDS_TO_COUNT", 0.01)
    assert "The first 20 of many rows" in repr(large.query("(a) also (b) also (c) where a.n + b.n + c.n > 0 return a"))


@pytest.mark.parametrize(
    "query",
    [
        "(a) -- (b), (b) -- (c), (c) -- (a)",
        "(a) --> (a)",
        "(a [1..])",
        "(a) also (b)",
        "(a) -[p *0..]-> (b [0..])",
        "(a) { (a) -[[1..]]- (b) --> (c) } [1..]",
        "(a) also (b), (a) -[e [0..]]-> (b)",
    ],
)
def test_every_shape_is_drawn(g, query):
    g.load([{"source": a, "target": b} for a, b in ["ab", "bc", "ca", "aa", "ab"]])
    for subgraph in g.query(query):
        shown = texts(page(subgraph))
        assert {own["key"] for members in subgraph.objects.values() for own in members} <= set(shown)
        assert not any(own.startswith("not drawn") for own in shown)


def test_progress_is_shown_on_a_terminal_alone_and_then_cleared(large, endless, capsys, monkeypatch):
    monkeypatch.setattr("qgraph._progress.DELAY", 0)
    for is_terminal in (False, True):
        monkeypatch.setattr("sys.stderr.isatty", lambda own=is_terminal: own)
        with pytest.raises(qgraph.TimedOutError):
            large.count(endless, timeout=0.5)
        shown = capsys.readouterr().err
        assert (shown.startswith("\rcounting (") and shown.endswith("\r\x1b[K")) if is_terminal else shown == ""
