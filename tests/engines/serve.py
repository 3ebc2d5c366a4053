"""Lets the Rust tests use an engine: `serve.py ENGINE` answers each line of JSON with another."""

import json
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from drivers import ENGINES, Engine, Spark, Table

# These runs are too short for Java's optimiser or Spark's code generator to repay its time.
QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


def select(engine: Engine, sql: str) -> dict[str, Table | str]:
    try:
        return {"Ok": engine.select(sql)}
    except Exception as error:  # noqa: BLE001 - each engine has errors of its own, and all are reported alike
        return {"Err": str(error)[:2000]}


def run_example(engine: Engine, tables: str, sql: str) -> Table:
    """What examples/spark writes, read back. Starting it as a program would take another cluster."""
    sys.path.append(str(Path(__file__).parents[2] / "examples" / "spark"))
    import subgraphs

    assert isinstance(engine, Spark)
    engine.clear()
    subgraphs.register_tables(engine.session, tables)
    with tempfile.TemporaryDirectory() as folder:
        subgraphs.with_arrays(engine.session.sql(sql)).write.parquet(folder, mode="overwrite")
        return engine.select(f"SELECT * FROM parquet.`{folder}`")


def answer(engine: Engine, request: list[str]) -> object:
    match request:
        case ["clear"]:
            engine.clear()
        case ["load", folder]:
            engine.load(Path(folder))
        case ["script", text, folder]:
            engine.script(text, Path(folder))
        case ["select", *statements]:
            with ThreadPoolExecutor(3) as pool:
                return list(pool.map(lambda sql: select(engine, sql), statements))
        case ["example", tables, sql]:
            return run_example(engine, tables, sql)
        case _:
            raise ValueError(request)
    return None


def main(name: str) -> None:
    # An engine's own chatter must not mix with the answers.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    engine = Spark(QUICK_JVM) if name == "spark" else ENGINES[name]()
    if isinstance(engine, Spark):
        engine.session.conf.set("spark.sql.codegen.wholeStage", "false")
    try:
        for line in sys.stdin.buffer:
            print(json.dumps(answer(engine, json.loads(line))), file=answers, flush=True)
    finally:
        engine.close()


if __name__ == "__main__":
    main(sys.argv[1])
