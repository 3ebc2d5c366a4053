"""Times changes to a loaded graph: small ones at two sizes of graph, large ones for their memory, and a later load."""

import itertools
import shutil
from collections.abc import Callable, Iterable
from functools import partial

from measure import in_turns, log
from report import against, milliseconds, table
from systems import Command, PeerSystem, Store, time_process, watch_process
from workload import remove

ROWS = 1_000
MILLION = 1_000_000
# `$n` is another number each time, and the key of a person. So every run has something to change.
SMALL_UPDATES = {
    "set a value": "(p:person where id = $n) set p.born = p.born + 1",
    "add an object": "add object (p:person) set p.name = $n",
    "add a link": '(a where id = $n) also (b where name = "Ada Marlowe") add link (a)-[:knows]->(b)',
    "delete a link": "(p:person where id = $n) -[e]- (x) limit 1 delete e",
    "delete an object": "(p:person where id = $n) delete p",
}
LARGE_UPDATES = {
    "set values": "(p:person) set p.age = 2000 - p.born",
    "set types": '(p:person) set type(p) = "human"',
    "add objects": "(p:person) add object (q:profile) set q.name = p.name",
    "add links": "(a) -[:knows]-> (b) add link (b)-[k:known_by]->(a) set k.gap = a.born - b.born",
    "delete links": "(a) -[e:acted_in]-> (b) delete e",
    "delete objects": "(p:person) delete p",
}


class Copy:
    """A graph's database, copied so that the other sections keep theirs as it was loaded."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.path = store.graph.folder / "changed.db"
        self.numbers = itertools.count(1)
        self.reset()

    def reset(self) -> None:
        remove(self.path)
        shutil.copyfile(self.store.database, self.path)
        # Otherwise the first write would wait for the whole copy to reach the disk.
        time_process(["sync", self.path])

    def update_command(self, query: str, *flags: str) -> Command:
        return [self.store.qgraph, "run", self.path, "-e", query, "--write", "--count", *flags]

    def update(self, query: str) -> float:
        return time_process(self.update_command(query, "--param", f"n={next(self.numbers)}"))

    def load(self, type_name: str, header: str, row: Callable[[int, int], str], *flags: str) -> float:
        turn, file = next(self.numbers), self.store.graph.folder / "more.csv"
        file.write_text("\n".join([header, *(row(turn, index) for index in range(ROWS))]) + "\n")
        return time_process([self.store.qgraph, "load", self.path, f"{type_name}={file}", *flags])


def small_writes(copy: Copy) -> dict[str, Callable[[], float]]:
    """The loads name people from key 1,000 on, since the updates delete some with lower keys."""
    people, pairs = "id:ID,born:int", ":START_ID,:END_ID"
    return {name: partial(copy.update, query) for name, query in SMALL_UPDATES.items()} | {
        f"load {ROWS:,} objects": partial(copy.load, "person", people, lambda turn, n: f"new-{turn}-{n},2000"),
        f"load {ROWS:,} links": partial(copy.load, "knows", pairs, lambda turn, n: f"{ROWS + n},{ROWS + turn + n}"),
        f"update {ROWS:,} objects": partial(
            copy.load, "person", people, lambda turn, n: f"{ROWS + n},{turn}", "--update"
        ),
    }


def measure_small_writes(small: Store, large: Store, rounds: int) -> None:
    copies = Copy(small), Copy(large)
    on_small, on_large = map(small_writes, copies)
    rows = []
    for name in on_small:
        before, after = in_turns({"small": on_small[name], "large": on_large[name]}, rounds).values()
        rows.append([name, milliseconds(before), milliseconds(after), against(after / before, 2, 1)])
    header = ["Write", f"{small.graph.name} (ms)", f"{large.graph.name} (ms)", "Time grows"]
    table("Small writes at ten times the data", header, rows)
    for copy in copies:
        remove(copy.path)


def measure_large_updates(store: Store) -> None:
    copy, counted = Copy(store), store.graph.folder / "count.txt"
    rows: list[list[str]] = []
    for name, query in LARGE_UPDATES.items():
        if rows:
            copy.reset()
        seconds, peak = watch_process(copy.update_command(query, "--limit", str(MILLION)), counted)
        log(f"{name}: {milliseconds(seconds)} ms and {peak:.0f} MiB")
        rows.append([name, f"{int(counted.read_text()):,}", milliseconds(seconds), against(peak, 512, 0)])
    table(f"Large updates of {store.graph.name}", ["Update", "Subgraphs", "Time (ms)", "Peak MiB"], rows)
    remove(copy.path)


def measure_later_load(store: Store, ladybug: PeerSystem, rounds: int) -> None:
    """Times loading all the links into a database that has the objects already."""
    graph, scratch = store.graph, store.graph.folder / "scratch"

    def load(type_names: Iterable[str]) -> float:
        return time_process([store.qgraph, "load", scratch, *(f"{name}={graph.file(name)}" for name in type_names)])

    def load_ours() -> float:
        remove(scratch)
        load(graph.object_types)
        return load(graph.link_ends)

    def load_theirs() -> float:
        remove(scratch)
        ladybug.load(scratch, "load_objects")
        return ladybug.load(scratch, "load_links")

    ours, theirs = in_turns({"qgraph": load_ours, "ladybug": load_theirs}, rounds).values()
    remove(scratch)
    row = [graph.name, milliseconds(ours), milliseconds(theirs), against(ours / theirs, None)]
    table("A later load of all the links (ms)", ["Graph", "qgraph", "Ladybug", "qgraph ÷ Ladybug"], [row])
