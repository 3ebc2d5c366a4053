"""Streams, threads, signals, closing and forking."""

import itertools
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import qgraph

unix = pytest.mark.skipif(os.name != "posix", reason="needs Unix's signals and fork")


def python(script, *arguments):
    return subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("columns", ["", " return a, b, c"])
def test_an_answer_streams(large, columns):
    assert len(list(itertools.islice(large.query(f"(a) also (b) also (c){columns}"), 3000))) == 3000


@unix
@pytest.mark.parametrize(
    "call",
    [
        lambda g, query: g.count(query),
        lambda g, query: list(g.query(query)),
        lambda g, query: g.query(f"{query} return a").to_arrow(),
        lambda g, query: g.update(f"{query} set a.n = 0"),
        lambda g, query: g.query(query).write(g.path.with_name("answer.csv")),
    ],
)
def test_ctrl_c_interrupts(large_path, endless, call):
    # The signal comes from a thread that can run only if the call has released the GIL.
    working = threading.Event()
    sender = threading.Thread(target=lambda: working.wait() and signal.raise_signal(signal.SIGINT), daemon=True)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with qgraph.Graph(large_path, progress=lambda _: working.set()) as g:
        sender.start()
        with pytest.raises(KeyboardInterrupt):
            call(g, endless)
        assert g.count("(a where n > 0)") == 2999
    signal.signal(signal.SIGINT, previous)
    assert not large_path.with_name("answer.csv").exists()


def test_a_load_reports_progress_and_stops_whole(tmp_path):
    import pyarrow

    def stop(progress):
        if progress.total and progress.done:
            raise InterruptedError(str(progress))

    keys = pyarrow.array(range(100_000))
    with qgraph.Graph(progress=stop) as g:
        with pytest.raises(InterruptedError, match=r"reading frame( \d+)?, \d+% "):
            g.load([pyarrow.table({"source": keys, "target": keys})] * 200)
        assert g.info().links == 0


def test_threads_share_a_graph(g):
    def work(number):
        g.load([{"id": f"{number}-{own}", "by": number} for own in range(5)])
        g.update("(a where by = $n) set a.by = a.by + 100", params={"n": number})
        return g.query("(a where by = $n) return count(*)", params={"n": number + 100}).first()[0], g.count("(a)") % 5

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(8))) == [(5, 0)] * 8
    assert g.count("(a)") == 40


def test_a_writer_that_waits_too_long(large_path, endless):
    def compete(progress):
        with qgraph.Graph(large_path, write_wait=0) as other:
            other.update("(a) set a.n = 0", dry_run=True)

    with qgraph.Graph(large_path, progress=compete) as g, pytest.raises(qgraph.BusyError):
        g.update(f"{endless} set a.n = 0")


def test_closing_stops_streams_and_deletes_a_temporary_graph():
    with qgraph.Graph() as g:
        g.load([{"id": number} for number in range(300)])
        result = g.query("(a) also (b) also (c)")
        subgraphs = iter(result)
        next(subgraphs)
    assert g.closed
    assert not g.path.parent.exists()
    for call in (lambda: list(subgraphs), result.count, g.info):
        with pytest.raises(qgraph.UsageError, match="closed"):
            call()
    assert "closed" in repr(result)
    g.close()


def test_closing_wakes_a_thread_that_waits_for_an_answer(large_path, endless):
    waiting = threading.Event()
    g = qgraph.Graph(large_path, progress=lambda _: waiting.set())
    with ThreadPoolExecutor(1) as pool:
        reader = pool.submit(list, g.query(endless))
        waiting.wait()
        g.close()
        assert isinstance(reader.exception(), qgraph.UsageError)


def test_a_progress_function_may_close_the_graph(large_path, endless):
    g = qgraph.Graph(large_path, progress=lambda _: g.close())
    with pytest.raises(qgraph.UsageError, match="closed"):
        list(g.query(endless))


def test_an_answer_keeps_its_graph_open():
    g = qgraph.Graph()
    g.load([{"id": 1}])
    path, rows = g.path, iter(g.query("(a) return a.id"))
    del g
    assert list(rows) == [(1,)]
    assert not path.exists()


def test_python_exits_cleanly_in_the_middle_of_an_answer():
    script = """if True:
        import qgraph, threading
        g = qgraph.Graph()
        g.load([{"id": number} for number in range(3000)])
        rows = iter(g.query("(a) also (b) also (c) return a, b, c"))
        next(rows)
        g.cycle = g
        print(g.path.parent, end="")
    """
    assert not os.path.exists(python(script))


@unix
def test_a_forked_process_cannot_use_or_harm_the_graph():
    script = """if True:
        import os, sys, qgraph
        g = qgraph.Graph()
        g.load([{"id": number} for number in range(100)])
        rows = iter(g.query("(a) also (b) return a, b"))
        if os.fork() == 0:
            try:
                g.count("(a)")
            except qgraph.UsageError as error:
                print("forked" in str(error))
            sys.exit()
        print(os.wait()[1], g.path.exists(), g.count("(a)"), len(list(rows)))
    """
    assert python(script).split() == ["True", "0", "True", "100", "10000"]
