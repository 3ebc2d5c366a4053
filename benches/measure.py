"""Checks that systems agree on a query, then times them in turns."""

import random
import statistics
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from answers import Answer
from peers import PeerError
from systems import System
from workload import Query

MOST_ROUNDS, ENOUGH_SECONDS = 15, 0.3


@dataclass(frozen=True)
class Timing:
    seconds: float | None  # None if it failed or gave another answer
    stopped: bool = False  # at its time limit, which is then `seconds`
    remark: str = ""


def log(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def in_turns(runs: Mapping[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """Median seconds. Taking turns spreads a disturbance over all; short runs get more of them."""
    times: dict[str, list[float]] = {name: [] for name in runs}
    dice = random.Random(0)
    for turn in range(max(rounds, MOST_ROUNDS)):
        # In a fixed order, one system would always find the processor's caches warmed for it.
        for name in dice.sample(list(runs), len(runs)):
            if turn < rounds or sum(times[name]) < ENOUGH_SECONDS:
                times[name].append(runs[name]())
    return {name: statistics.median(seconds) for name, seconds in times.items()}


def run_once(system: System, query: Query, wording: str) -> float:
    # Otherwise freeing the last answer's pages would be timed too.
    system.output.unlink(missing_ok=True)
    return system.run(query, wording)


def run_or_limit(system: System, query: Query, wording: str) -> float:
    try:
        return run_once(system, query, wording)
    except TimeoutError:
        return system.limit


class Trial:
    """One query on several systems. The first to answer sets the answer that the others must give."""

    def __init__(self, query: Query) -> None:
        self.query = query
        self.answer: Answer | None = None
        self.timings: dict[str, Timing] = {}

    def agrees(self, system: System) -> bool:
        answer = system.answer(self.query)
        self.answer = self.answer or answer
        if answer != self.answer:
            log(f"{self.query.name}: {system.name} gives {answer}, not {self.answer}")
        return answer == self.answer

    def best_wording(self, system: System) -> str | None:
        """Also warms the system up. If no wording works, records why."""
        working: dict[str, float] = {}
        for wording in system.wordings(self.query):
            try:
                seconds = run_once(system, self.query, wording)
            except TimeoutError:
                self.timings[system.name] = Timing(system.limit, stopped=True)
            except PeerError as error:
                log(f"{self.query.name}: {system.name} fails: {str(error)[:300]}")
                self.timings.setdefault(system.name, Timing(None, remark="fails"))
            else:
                if self.agrees(system):
                    working[wording] = seconds
                elif system.name == "graphqlite":
                    self.timings.setdefault(system.name, Timing(None, remark="differs"))
                else:
                    raise SystemExit("the answers differ, so there is nothing to time")
        if len(working) > 1:
            log(f"{self.query.name}: {system.name}'s wordings take {[round(s * 1000) for s in working.values()]} ms")
        return min(working, key=working.__getitem__, default=None)

    def measure(self, systems: Sequence[System], rounds: int) -> None:
        runs = {
            system.name: partial(run_or_limit, system, self.query, wording)
            for system in systems
            if (wording := self.best_wording(system)) is not None
        }
        limits = {system.name: system.limit for system in systems}
        for name, seconds in in_turns(runs, rounds).items():
            self.timings[name] = Timing(seconds, seconds >= limits[name])
        times = ", ".join(f"{name} {t.seconds * 1000:.1f}" for name, t in self.timings.items() if t.seconds)
        log(f"{self.query.name}: {times} ms")
