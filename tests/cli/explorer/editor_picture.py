"""Drawing queries on the example films."""

from editing import (
    area,
    centre,
    choose,
    drag,
    drag_edge,
    notice,
    part,
    press,
    reads,
    select,
    setting,
    settle,
    shape,
    tool,
    write,
)
from harness import HOSTILE, main
from playwright.sync_api import expect


def has_readme_answer(page):
    expect(page.locator("#total")).to_contain_text("4 subgraphs")
    for director in ["Alfred Hitchcock", "Howard Hawks", "Orson Welles", "Stanley Kubrick"]:
        expect(page.locator("#cards .card").filter(has_text=director)).to_have_count(1)


def readme_by_mouse(page):
    press(page, "Start with person")
    x, y = centre(shape(page, "person"))
    drag_edge(page, "person", (x + 200, y))
    choose(page, "directed → film")
    x, y = centre(shape(page, "film"))
    drag_edge(page, "film", (x + 40, y - 130))
    choose(page, "acted_in ← person")
    setting(page, "Several")
    page.mouse.click(*centre(part(page, "Vertex film").locator(".handle circle")))
    choose(page, "won → oscar")
    tool(page, "Negate")
    select(page, "Vertex film")
    tool(page, "Box")
    setting(page, "Raise “Fewest matches”")
    setting(page, "Raise “Fewest matches”")
    reads(
        page,
        """(person:person) {
        (person) -[:directed [1..]]-> (film:film) <-[:acted_in [1..]]- (person2:person [1..])
        (film) -[:won [1..]]-> (oscar:oscar [0]) } [3..]""",
    )
    page.locator("#run").click()
    has_readme_answer(page)


def readme_by_keyboard(page):
    def keys(*names):
        for name in names:
            page.keyboard.press(name)
            settle(page)

    def tab_to(target):
        for _ in range(60):
            if target.evaluate("own => own === document.activeElement"):
                return
            page.keyboard.press("Tab")
        raise AssertionError(f"Tab never reaches {target}")

    def add(key, typed):
        keys(key)
        expect(page.get_by_role("combobox").and_(page.locator(".picker *"))).to_be_focused()
        page.keyboard.type(typed)
        keys("Enter")

    def name(text):
        keys("Enter", "Control+a")
        page.keyboard.type(text)
        keys("Enter")

    def go_to(label):
        picture = page.get_by_label("Query picture")
        expect(picture).to_be_focused()
        for _ in range(10):
            if picture.get_attribute("aria-activedescendant") == part(page, label).get_attribute("id"):
                return
            keys("ArrowRight")
        raise AssertionError(f"the arrows never reach {label}")

    tab_to(page.get_by_label("Query picture"))
    add("v", "person")
    name("director")
    keys("Escape")
    add("e", "directed")
    add("e", "acted")
    name("actor")
    tab_to(page.get_by_role("button", name="Several"))
    keys("Space", "Escape")
    go_to("Edge from actor to film")
    name("role")
    keys("Escape")
    go_to("Vertex film")
    add("e", "won")
    keys("n")
    go_to("Vertex film")
    keys("b", "Enter")
    tab_to(page.get_by_label("Fewest matches", exact=True))
    keys("ArrowUp", "ArrowUp")
    reads(
        page,
        """(director:person) {
        (director) -[:directed [1..]]-> (film:film) <-[role:acted_in [1..]]- (actor:person [1..])
        (film) -[:won [1..]]-> (oscar:oscar [0]) } [3..]""",
    )
    keys("Control+Enter")
    has_readme_answer(page)


def edits_of_edges_and_counts(page):
    write(page, "(p:person) (f:film)")
    expect(part(page, "Vertex f").locator(".flag")).to_be_visible()
    drag_edge(page, "f", centre(shape(page, "p")))
    choose(page, "directed ← p")
    reads(page, "(p:person) -[:directed]-> (f:film)")
    select(page, "Vertex f")
    tool(page, "Optional")
    reads(page, "(p:person) -[:directed [1..]]-> (f:film [0..])")
    tool(page, "Optional")
    reads(page, "(p:person) -[:directed]-> (f:film)")
    select(page, "Edge from p to f")
    tool(page, "Path")
    reads(page, "(p:person) -[walk:directed *]-> (f:film)")
    page.get_by_label("Most steps", exact=True).fill("4")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#total")).to_contain_text("25 subgraphs")
    reads(page, "(p:person) -[walk:directed *1..4]-> (f:film)")
    page.get_by_label("Either way").click()
    reads(page, "(p:person) -[walk:directed *1..4]- (f:film)")
    setting(page, "Reverse: from p to f")
    setting(page, "Type: directed")
    choose(page, "Any type")
    reads(page, "(p:person) <-[walk *1..4]- (f:film)")
    page.get_by_label("Either way").click()
    reads(page, "(p:person) -[walk *1..4]- (f:film)")
    drag_edge(page, "f", centre(shape(page, "p")))
    choose(page, "a path of any links, either way")
    reads(page, "(p:person) -[walk *1..4]- (f:film) (p) -[walk2 *]- (f)")


def edits_negate_what_is_meant(page):
    write(page, "(p:person) -[:directed]-> (f:film) -[:won]-> (o) (p) -[:acted_in]-> (f)")
    select(page, "Edge from f to o")
    tool(page, "Negate")
    select(page, "Edge from p to f :acted_in")
    tool(page, "Negate")
    reads(page, "(p:person) -[:directed]-> (f:film) -[:won [1..]]-> (o [0]) (p) -[:acted_in [0]]-> (f)")
    write(page, "(p:person) -[:directed]-> (f:film) -[:won]-> (o)")
    select(page, "Vertex f")
    tool(page, "Optional")
    reads(page, "(p:person) { (p) -[:directed [1..]]-> (f:film) -[:won]-> (o) } [0..]")
    # The order in which a newcomer says it: several films, each of which won nothing.
    write(page, "(p:person) -[:directed [1..]]-> (f:film [3..]) -[:won [1..]]-> (o)")
    select(page, "Vertex o")
    setting(page, "None")
    reads(page, "(p:person) { (p) -[:directed [1..]]-> (f:film) -[:won [1..]]-> (o [0]) } [3..]")


def edits_of_conditions_and_columns(page):
    write(page, "(p:person) -[:directed]-> (f:film where year * 2 > 5)")
    select(page, "Vertex f")
    setting(page, "Add a condition")
    choose(page, "genre", "is", "comedy")
    setting(page, "Allow another value")
    page.keyboard.type("thri\n")
    expect(page.get_by_role("button", name="Value: thriller")).to_be_visible()
    select(page, "Vertex p")
    setting(page, "Add a condition")
    choose(page, "name", "contains")
    page.keyboard.type("$who\n")
    page.get_by_label("$who").and_(page.locator(".editor-parameters input")).fill("hitch")
    tool(page, "Column")
    choose(page, "p.name")
    setting(page, "Add a column")
    choose(page, "f.year")
    setting(page, "Add an order")
    choose(page, "f.year")
    setting(page, "Summary of f.year: each")
    choose(page, "least")
    setting(page, "Raise “Limit”")
    setting(page, "Compare two parts")
    choose(page, "p.born", "is less than", "f.year")
    reads(
        page,
        """(p:person where name contains $who ignoring case) -[:directed]-> (f:film where year * 2 > 5 and genre in ("comedy", "thriller"))
        where p.born < f.year return p.name, min(f.year) order by min(f.year) limit 10""",
    )
    page.locator("#run").click()
    expect(page.locator("#rows tbody tr")).to_have_text(["Alfred Hitchcock1941"])


def edits_of_boxes(page):
    write(page, "(p:person) -[:directed]-> (f:film) -[:won]-> (o:oscar)")
    (left, y), (right, _) = centre(shape(page, "f")), centre(shape(page, "o"))
    drag(page, (left - 20, y - 80), (right + 20, y + 80))
    tool(page, "Box")
    tool(page, "Negate")
    reads(page, "(p:person) { (p) -[:directed [1..]]-> (f:film) -[:won]-> (o:oscar) } [0]")
    page.get_by_role("checkbox", name="o", exact=True).click()
    reads(page, "(p:person) (o:oscar) { (p) -[:directed [1..]]-> (f:film) -[:won [1..]]-> (o) } [0]")
    drag(page, centre(shape(page, "o")), centre(shape(page, "f")))
    expect(notice(page)).to_contain_text("o is now in the box")
    select(page, "Box")
    tool(page, "Delete")
    reads(page, "(p:person) -[:directed]-> (f:film) -[:won]-> (o:oscar)")

    apart = "(p:person) { (p)-[[1..]]->(a:film) } [1..] { (p)-[[1..]]->(b:oscar) } [1..]"
    write(page, apart)
    drag_edge(page, "a", centre(shape(page, "b")))
    expect(notice(page)).to_contain_text("That cannot be done")
    reads(page, apart)


def edits_lose_nothing_unseen(page):
    text = """# heading
(a:person where a.born + 1 > 3) -[r]-> (b [1..9223372036854775807]) <-[[1..]]- (c)
where a <> c and (a.born > 1 or c.born > 2)  # why
return a.name, count(b) as n, case when a.born > 1 then "a" else c.name end as x
having n > 0 order by n desc, a.name limit 9007199254740993 offset $skip"""
    write(page, text)
    select(page, "Vertex a")
    page.get_by_role("textbox", name="Name").fill("first one")
    # Leaving the box for another vertex must rename the one that it was typed for.
    select(page, "Vertex c")
    kept = """# heading # why (`first one`:person where `first one`.born + 1 > 3) -[r [1..]]-> (b [1..9223372036854775807]) <-[[1..]]- (c)
        where `first one` <> c and (`first one`.born > 1 or c.born > 2)
        return `first one`.name, count(b) as n, case when `first one`.born > 1 then "a" else c.name end as x
        having n > 0 order by n desc, `first one`.name limit 9007199254740993 offset $skip"""
    reads(page, kept)
    select(page, "Vertex b")
    tool(page, "Delete")
    expect(notice(page)).to_contain_text("That also removed count(b) as n, n > 0, n desc.")
    press(page, "Undo", ".editor-notice")
    reads(page, kept)

    write(page, "(a)-->(b) add object (n:tag) add link (a)-[:has]->(n) set a.x = b.y remove a.z delete b")
    select(page, "Vertex b")
    page.get_by_role("textbox", name="Name").fill("a")
    page.keyboard.press("Enter")
    expect(notice(page)).to_contain_text("already uses the name a")
    page.get_by_role("textbox", name="Name").fill("z")
    page.keyboard.press("Enter")
    reads(page, "(a) --> (z) add object (n:tag) add link (a) -[:has]-> (n) set a.x = z.y remove a.z delete z")

    write(page, "(a)-->(z) where")
    tool(page, "Negate")
    expect(notice(page)).to_contain_text("The text has a fault")
    reads(page, "(a)-->(z) where")


def edits_keep_text_as_text(page):
    names = [text if text.isidentifier() else f"`{text}`" for text in HOSTILE]
    write(page, "(a)" + "".join(f"-->({name} where {name} = ${name})" for name in names))
    select(page, "Vertex a")
    page.get_by_role("textbox", name="Name").fill("first")
    page.keyboard.press("Enter")
    expect(part(page, "Vertex first")).to_be_attached()
    for name in names:
        assert f"({name} where {name} = ${name})" in area(page).input_value()
    assert sorted(page.locator(".editor-parameters code").all_text_contents()) == sorted(f"${text}" for text in HOSTILE)
    assert page.locator(".editor-code pre").text_content().strip() == area(page).input_value().strip()


main(globals())
