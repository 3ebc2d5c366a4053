"""What a user's type checker should make of the package. mypy reads this file, and nothing runs it."""

from pathlib import Path

import pandas as pd
from typing_extensions import assert_type

import qgraph


def use(frame: pd.DataFrame) -> None:
    with qgraph.Graph(Path("a.db"), create=True, progress=print) as g:
        assert_type(g.load(qgraph.Data(frame, key=["a", "b"]), type="person").changes.links.added, int)
        g.load(frame, kye="a")  # type: ignore[call-arg]
        g.load(frame, date_order="ymd")  # type: ignore[arg-type]
        result = g.query("(a)", params={"n": 1}, timeout=2)
        assert_type(result.to_pandas(), pd.DataFrame)
        assert_type(next(result.rows()), qgraph.Row)
        assert_type(next(result.subgraphs()).walks["p"][0].links[0].source, int)
        len(result)  # type: ignore[arg-type]
        qgraph.sql("(a)", dialect="oracle")  # type: ignore[arg-type]
