"""The command, the manual's examples, the notebook, and living without the optional packages."""

import doctest
import importlib.metadata
import os
import re
import signal
import subprocess
import sys
import sysconfig
import urllib.request
from pathlib import Path

import nbclient
import nbformat
import pytest

import qgraph

COMMAND = Path(sysconfig.get_path("scripts")) / "qgraph"
unix = pytest.mark.skipif(os.name != "posix", reason="needs Unix's signals")


def run(*arguments):
    return subprocess.run([COMMAND, *arguments], capture_output=True, text=True, check=False)


def start(*arguments):
    return subprocess.Popen([COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def test_one_version(top):
    version = re.search(r'^version = "(.*)"', (top / "Cargo.toml").read_text(), re.MULTILINE)[1]
    assert qgraph.__version__ == importlib.metadata.version("qgraph") == version
    assert run("--version").stdout == f"qgraph {version}\n"


def test_the_command_and_its_exit_statuses(large_path):
    counted = run("run", large_path, "-e", "(a)", "--count")
    assert (counted.returncode, counted.stdout) == (0, "3000\n")
    refused, misused = run("run", large_path, "-e", "(a where n = $n)"), run("run", "--nonsense")
    assert (refused.returncode, misused.returncode) == (1, 2)
    assert "--param" in refused.stderr
    assert "Usage: qgraph run" in misused.stderr


@unix
def test_the_command_stops_at_ctrl_c_and_at_a_closed_pipe(large_path):
    arguments = "run", large_path, "-e", "(a) also (b) also (c)", "--format", "jsonl"
    with start(*arguments) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stdout.read()
        assert process.wait() == 130
    with start(*arguments) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.wait() == 0


@unix
def test_the_command_serves_the_explorer(large_path):
    with start("serve", large_path, "--port", "0", "--no-open") as process:
        try:
            address = next(found[0] for line in process.stdout if (found := re.search(r"http://127\.0\.0\.1\S+", line)))
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as reply:
                assert b"<title>" in reply.read()
        finally:
            process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stdout.read()


def test_the_examples_in_the_docs(top, monkeypatch):
    monkeypatch.chdir(top)
    for outcome in (doctest.testfile(str(top / "docs" / "python.md"), module_relative=False), doctest.testmod(qgraph)):
        assert outcome.attempted > 0
        assert outcome.failed == 0


@pytest.mark.parametrize(
    ("absent", "script"),
    [
        (
            "pyarrow pandas numpy",
            "import polars; g.load(polars.DataFrame(rows)); assert r.to_polars().rows() == [(1,)]",
        ),
        ("pyarrow polars", "import pandas; g.load(pandas.DataFrame(rows)); assert list(r) == [(1,)]"),
    ],
)
def test_each_optional_package_works_alone(absent, script):
    start = f"""if True:
        import sys, warnings
        sys.modules.update(dict.fromkeys({absent.split()}))
        warnings.simplefilter("ignore")
        import qgraph
        g, rows = qgraph.Graph(), [{{"id": 1}}]
        r = g.query("(a) return a.id")
        try:
            r.to_pandas()
        except ImportError as error:
            print(error)
    """
    done = subprocess.run([sys.executable, "-c", f"{start}\n{script}"], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert re.search("pip install .*pyarrow", done.stdout)


def test_the_notebook_runs_and_shows_progress(top, large_path, endless):
    notebook = nbformat.read(top / "examples" / "notebook.ipynb", as_version=4)
    waiting = f"try: qgraph.Graph({str(large_path)!r}).count({endless!r}, timeout=1)\nexcept TimeoutError: pass"
    notebook.cells.append(nbformat.v4.new_code_cell(f"qgraph._progress.DELAY = 0\n{waiting}"))
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": top / "examples"}}).execute()
    *cells, last = (cell for cell in notebook.cells if cell.cell_type == "code")
    shown = [output.get("data", {}) for cell in cells for output in cell.outputs]
    html = "".join(own.get("text/html", "") for own in shown)
    assert "<svg" in html
    assert "<table" in html
    assert any("image/svg+xml" in own for own in shown)
    # The line of progress was shown, and then emptied.
    assert [output.data["text/html"] for output in last.outputs] == [""]
