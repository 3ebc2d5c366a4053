"""NetworkX's graphs, in and out."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import UsageError, need
from ._frames import add_objects, add_records
from ._items import Link, Object, Subgraph

if TYPE_CHECKING:
    import networkx

SOURCE, TARGET = "source of the edge", "target of the edge"


def tables_of(graph: networkx.Graph[Any], name: str) -> tuple[_native.Table, str, _native.Table]:
    """A table of its nodes, the name of that table's key, and a table of its edges."""
    keys = {
        node: node if isinstance(node, str | numbers.Integral) and not isinstance(node, bool) else str(node)
        for node in graph
    }
    records = [data for _, data in graph.nodes(data=True)]
    taken = {str(own).casefold() for record in records for own in record}
    key = "key"
    while key in taken:
        key = f"node_{key}"
    nodes, edges = _native.Table(f"{name}'s nodes"), _native.Table(f"{name}'s edges")
    add_objects(nodes, key, list(keys.values()))
    add_records(nodes, records)
    triples = list(graph.edges(data=True))
    add_objects(edges, SOURCE, [keys[source] for source, _, _ in triples])
    add_objects(edges, TARGET, [keys[target] for _, target, _ in triples])
    add_records(edges, [data for _, _, data in triples])
    return nodes, key, edges


def merge(subgraphs: Iterable[Subgraph], key: str | None) -> networkx.MultiDiGraph[Any]:
    """One graph of all their items. An edge's key is its link's id."""
    graph: networkx.MultiDiGraph[Any] = need("networkx", "networkx").MultiDiGraph()
    objects: dict[int, Object] = {}
    links: dict[int, Link] = {}
    for subgraph in subgraphs:
        walks = [walk for group in subgraph.walks.values() for walk in group]
        for stops in [*subgraph.objects.values(), *(walk.objects for walk in walks)]:
            objects.update((own.id, own) for own in stops)
        for steps in [*subgraph.links.values(), *(walk.links for walk in walks)]:
            links.update((own.id, own) for own in steps)
    nodes = {number: _node(own, key) for number, own in objects.items()}
    for number, node in nodes.items():
        if node in graph:
            raise UsageError(f"two objects have {node!r} for {key!r}; give a `key=` that tells them apart, or none")
        graph.add_node(node)
        graph.nodes[node].update(dict(objects[number]))
    for link in links.values():
        if key is not None and not (link.source in nodes and link.target in nodes):
            raise UsageError(f"an end of the link {link.id} is not in the answer, so it has no {key!r}; drop `key=`")
        source, target = nodes.get(link.source, link.source), nodes.get(link.target, link.target)
        graph.add_edge(source, target, link.id)
        graph.edges[source, target, link.id].update(dict(link))
    return graph


def _node(item: Object, key: str | None) -> Hashable:
    node: Hashable | list[Any] = item.id if key is None else item.get(key)
    if node is None or isinstance(node, list):
        raise UsageError(f"`key=` needs an attribute with one value for each object, and {key!r} is not so in {item!r}")
    return node
