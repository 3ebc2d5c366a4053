"""Writes a seeded film graph with skewed degrees, as one CSV file for each type.

    python3 benches/film.py FOLDER [--scale 10]

Scale 1 has 402,500 objects and 2,248,000 links. Keys are integers, unique over all types.
"""

import argparse
import random
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

OBJECT_COUNTS = {"person": 300_000, "film": 100_000, "studio": 2_000, "award": 500}
LINK_COUNTS = {
    "acted_in": 1_500_000,
    "directed": 110_000,
    "knows": 520_000,
    "produced": 100_000,
    "won": 18_000,
}
NAMED_PERSON = "Ada Marlowe"
SYLLABLES = ["al", "bar", "cor", "da", "el", "fen", "gil", "ha", "is", "jo", "ka", "lin", "mo", "nor", "os", "pe"]
WORDS = [(a + b + c).title() for a in SYLLABLES for b in SYLLABLES for c in SYLLABLES]
GENRES = ["drama", "comedy", "thriller", "western", "musical", "horror", "documentary", "animation"]

Pair = tuple[int, int]


class FilmGraph:
    """Draws everything from `random.random`, whose sequence Python keeps the same across versions."""

    def __init__(self, scale: float, seed: int) -> None:
        self.draw = random.Random(seed).random
        self.link_counts = {name: round(count * scale) for name, count in LINK_COUNTS.items()}
        self.keys: dict[str, range] = {}
        first = 1
        for name, count in OBJECT_COUNTS.items():
            self.keys[name] = range(first, first + max(1, round(count * scale)))
            first = self.keys[name].stop
        # Most linked first. Shuffled, so that an object's key says nothing of its degree.
        self.ranked = {name: sorted(keys, key=lambda _: self.draw()) for name, keys in self.keys.items()}
        self.actors: list[int] = []
        self.films: list[int] = []

    def below(self, bound: int) -> int:
        return int(self.draw() * bound)

    def word(self) -> str:
        return WORDS[self.below(len(WORDS))]

    def picker(self, type_name: str, skew: float) -> Callable[[], int]:
        """Picks keys by a power law; a skew of 1 is uniform."""
        ranked, draw = self.ranked[type_name], self.draw
        count = len(ranked)
        return lambda: ranked[int(count * draw() ** skew)]

    def persons(self) -> Iterator[str]:
        # This rank has about 140 roles at scale 1.
        named = self.ranked["person"][100]
        for key in self.keys["person"]:
            name = NAMED_PERSON if key == named else f"{self.word()} {self.word()}"
            yield f"{key},{name},{1900 + self.below(105)}"

    def film_rows(self) -> Iterator[str]:
        for key in self.keys["film"]:
            genre = GENRES[int(len(GENRES) * self.draw() ** 2)]
            yield f"{key},The {self.word()} of {self.word()},{1925 + self.below(100)},{genre},{self.below(91) / 10 + 1:.1f}"

    def named(self, type_name: str, suffix: str) -> Iterator[str]:
        return (f"{key},{self.word()} {suffix}" for key in self.keys[type_name])

    def roles(self) -> Iterator[str]:
        """The only parallel links: now and then an actor has two roles in one film."""
        actor, film = self.picker("person", 2), self.picker("film", 1.5)
        self.actors = [actor() for _ in range(self.link_counts["acted_in"])]
        self.films = [film() for _ in self.actors]
        for source, target in zip(self.actors, self.films, strict=True):
            yield f"{source},{target},{self.word() if self.draw() < 0.3 else ''}"

    def directions(self) -> Iterator[Pair]:
        director, film = self.picker("person", 3), self.picker("film", 1)
        while True:
            if self.draw() < 0.1:
                role = self.below(len(self.actors))
                yield self.actors[role], self.films[role]
            else:
                yield director(), film()

    def acquaintances(self) -> Iterator[Pair]:
        """A fifth join two members of a cast, and a tenth of all pairs know each other both ways."""
        person = self.picker("person", 2)
        last_cast: dict[int, int] = {}
        while True:
            if self.draw() < 0.2:
                role = self.below(len(self.actors))
                source, target = self.actors[role], last_cast.get(self.films[role]) or person()
                last_cast[self.films[role]] = source
            else:
                source, target = person(), person()
            yield source, target
            if self.draw() < 0.1:
                yield target, source

    def pairs(self, source_type: str, target_type: str) -> Iterator[Pair]:
        source, target = self.picker(source_type, 2), self.picker(target_type, 1)
        while True:
            yield source(), target()

    def distinct(self, type_name: str, pairs: Iterator[Pair]) -> Iterator[str]:
        """The type's share of `pairs`, without loops or repeats."""
        seen: set[int] = set()
        while len(seen) < self.link_counts[type_name]:
            source, target = next(pairs)
            packed = source << 32 | target
            if source != target and packed not in seen:
                seen.add(packed)
                yield f"{source},{target}"

    def files(self) -> Iterator[tuple[str, str, Iterable[str]]]:
        """Each file's type, header and rows. Later files draw on the roles, so the order matters."""
        ends = ":START_ID,:END_ID"
        yield "person", "id:ID,name,born:int", self.persons()
        yield "film", "id:ID,title,year:int,genre,rating:double", self.film_rows()
        yield "studio", "id:ID,name", self.named("studio", "Pictures")
        yield "award", "id:ID,name", self.named("award", "Prize")
        yield "acted_in", f"{ends},role", self.roles()
        yield "directed", ends, self.distinct("directed", self.directions())
        yield "knows", ends, self.distinct("knows", self.acquaintances())
        yield "produced", ends, self.distinct("produced", self.pairs("studio", "film"))
        yield "won", ends, self.distinct("won", self.pairs("film", "award"))


def generate(folder: Path, scale: float, seed: int = 1) -> None:
    if scale < 0.01:
        raise ValueError("the smallest scale is 0.01; below it there are more links than distinct pairs")
    folder.mkdir(parents=True, exist_ok=True)
    for type_name, header, rows in FilmGraph(scale, seed).files():
        with (folder / f"{type_name}.csv").open("w", encoding="utf-8", newline="") as file:
            file.write(header + "\n")
            file.writelines(row + "\n" for row in rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    generate(arguments.folder, arguments.scale, arguments.seed)
