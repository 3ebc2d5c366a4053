from pathlib import Path

import pytest

import qgraph

TOP = Path(__file__).resolve().parents[2]


@pytest.fixture
def top():
    return TOP


@pytest.fixture
def g():
    with qgraph.Graph() as graph:
        yield graph


@pytest.fixture
def films(g):
    g.load(TOP / "examples" / "films")
    return g


@pytest.fixture(scope="session")
def large_path(tmp_path_factory):
    """3,000 objects, so that `endless` has 27 billion matches."""
    path = tmp_path_factory.mktemp("large") / "large.db"
    with qgraph.Graph(path, create=True) as graph:
        graph.load([{"id": number, "n": number} for number in range(3000)])
    return path


@pytest.fixture
def large(large_path):
    with qgraph.Graph(large_path) as graph:
        yield graph


@pytest.fixture
def endless():
    """A pattern that takes hours on the large graph, and matches nothing."""
    return "(a) also (b) also (c) where a.n + b.n + c.n < 0"
