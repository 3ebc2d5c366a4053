"""What the server makes of the editor's requests, on the example films."""

import csv
import re
from collections import Counter

from editing import PROJECT
from harness import main

# Takes each text to a drawing and back, as an edit that changes nothing does, and gives those that came back different.
THERE_AND_BACK = """async (texts) => {
  const [{ post }, { Draft }, { paint }, { sceneOf }] = await Promise.all(
    ["api", "editor/draft", "editor/paint", "editor/scene"].map((name) => import(`/${name}.js`)));
  // The order of the parts is free, and so is the subquery that an edge is written in.
  const sorted = (items) => items.map((item) => JSON.stringify(item)).sort();
  const edges = (pattern) => pattern.flatMap((part) => (part.subquery ? edges(part.subquery.pattern) : (part.edge ?? [])));
  const inner = (subquery) => (subquery ? [[subquery.annotation, nested(subquery.pattern)]] : []);
  const nested = (pattern) => sorted(pattern.flatMap(({ vertex, subquery }) => vertex ?? inner(subquery)));
  const meaning = ({ pattern, ...rest }) => JSON.stringify([nested(pattern), sorted(edges(pattern)), rest]);
  const [changed, sound] = [[], []];
  for (const text of texts) {
    const before = await post("analyse", { text });
    if (!before.query || before.problems.some(({ isFault }) => isFault)) continue;
    sound.push(text);
    const shapes = paint(before.sketch, sceneOf(before.sketch, before.sketch.vertices), { selection: [], problems: [] });
    const edit = await post("edit", { before: text, query: new Draft(before, []).finish().query });
    const after = await post("analyse", { text: edit.text });
    const renamed = (_, own) => (typeof own === "string" && edit.renamed[own]) || own;
    const expected = meaning(JSON.parse(JSON.stringify(before.query), renamed));
    const comments = ({ tokens }) => tokens.filter(([kind]) => kind === "comment").length;
    const isDrawn = shapes.length > 0 && !shapes.some((shape) => shape.outerHTML.includes("NaN"));
    if (!isDrawn || meaning(after.query) !== expected || comments(after) !== comments(before)) changed.push([text, edit.text]);
  }
  return [changed, sound.length];
}"""


def requests_keep_every_query_of_the_manual(page):
    texts = [path.read_text() for path in (PROJECT / "examples").glob("*/*.qg")]
    for path in [PROJECT / "README.md", *(PROJECT / "docs").glob("*.md")]:
        texts += re.findall(r"```qgraph\n(.*?)```", path.read_text(), re.DOTALL) + re.findall(
            r" -e '([^']*)'", path.read_text()
        )
    changed, sound = page.evaluate(THERE_AND_BACK, sorted(set(texts)))
    assert changed == []
    assert sound > 80, sound


def post(page, name, *bodies):
    script = """async ([name, bodies]) => {
      const [{ post }, replies] = [await import("/api.js"), []];
      for (const body of bodies) replies.push(await post(name, body));
      return replies;
    }"""
    return page.evaluate(script, [name, bodies])


def requests_keep_comments_with_their_lines(page):
    def reprinted(before, after):
        [analysis] = post(page, "analyse", {"text": after})
        return post(page, "edit", {"before": before, "query": analysis["query"]})[0]["text"]

    before = "# title\n(a)-->(b) # changed\n// why\nwhere a<b # kept\n# end\n"
    assert (
        reprinted(before, "(a)--(b) where a < b")
        == "# title\n# changed\n(a) -- (b)\n// why\nwhere a < b  # kept\n# end\n"
    )
    assert reprinted('(a where x = "#1")', "(a)") == "(a)\n"
    assert reprinted("(_mine)", "(_mine)-[_e7]->(_v9:film)") == "(_mine) --> (:film)\n"


def requests_take_unfinished_text(page):
    whole = "(é:`a b`|$t [2..] where x.y in (1.5, “😀”))←(b)-[*1..]- //c\n{}[0] return b.*, 'q\\z"
    texts = [whole[:end] for end in range(len(whole) + 1)]
    for text, reply in zip(texts, post(page, "analyse", *({"text": text} for text in texts)), strict=True):
        units = text.encode("utf-16-le")
        pieces = [units[2 * start : 2 * end].decode("utf-16-le") for _, (start, end) in reply["tokens"]]
        assert "".join("".join(pieces).split()) == "".join(text.split())
    carets = range(len(whole) + 4)
    for reply in post(page, "complete", *({"text": whole, "caret": caret} for caret in carets)):
        assert reply["span"][0] <= reply["span"][1] <= len(whole) + 1


def requests_offer_the_commonest_values(page):
    def values(types, attribute, containing, is_edge=False):
        [found] = post(
            page, "values", {"isEdge": is_edge, "types": types, "attribute": attribute, "containing": containing}
        )
        return [(choice["value"], choice["count"]) for choice in found]

    with (PROJECT / "examples/films/films.csv").open() as file:
        genres = Counter(genre for row in csv.reader(file) for genre in row[-1].split(";") if ":" not in genre)
    assert values(["film"], "genre", "") == sorted(genres.items(), key=lambda pair: (-pair[1], pair[0]))
    assert values(["film"], "genre", "THRI") == [("thriller", genres["thriller"])]
    assert values(["married"], "year", "51", is_edge=True) == [("1951", 1)]
    assert values(["person"], "genre", "") == []


main(globals())
