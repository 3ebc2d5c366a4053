"""The text beside the picture, its faults, and the places that a query is kept in."""

import gzip
import re

from editing import area, centre, choose, drag, notice, part, press, reads, select, shape, tool, write
from harness import main
from playwright.sync_api import expect


def text_is_coloured_and_completed(page):
    write(page, '# é😀\n(order:film where limit > 5 and title = "😀") return count(order)')
    colours = page.locator(".editor-code pre")
    for kind, words in {
        "name": ["order", "order"],
        "attribute": ["limit", "title"],
        "keyword": ["where", "and", "return"],
    }.items():
        expect(colours.locator(f".is-{kind}")).to_have_text(words)
    write(page, "")

    def complete(typed, offered):
        page.keyboard.type(typed)
        expect(page.get_by_label("Completions")).to_have_attribute("aria-busy", "false")
        expect(page.get_by_label("Completions").get_by_role("option", selected=True)).to_contain_text(offered)
        page.keyboard.press("Enter")

    complete("(p:pe", "person")
    complete(" where na", "name")
    complete(' = "hitch', "Alfred Hitchcock")
    complete(")-[:d", "directed")
    complete("]->(f:film) ret", "return")
    complete(" f.y", "year")
    reads(page, '(p:person where name = "Alfred Hitchcock")-[:directed]->(f:film) return f.year')
    expect(part(page, "Edge from p to f :directed")).to_be_attached()
    select(page, "Vertex f")
    assert "".join(colours.locator(".is-selected").all_text_contents()) == "(f:film)"


def text_faults_are_marked_on_both_and_mended(page):
    write(page, "# é😀\n(p:persn)-[role]->(f [2..] where yaer > 1)")
    expect(page.locator(".editor-code .has-fault")).to_have_text("role")
    expect(part(page, "Edge from p to f")).to_have_attribute(
        "aria-label", re.compile("Fault: edge `role` needs an annotation")
    )
    mend = page.get_by_role("button", name="Mend:").first
    mend.click()
    expect(part(page, "Vertex p")).to_have_attribute("aria-label", re.compile("Warning: .*persn"))
    for left in [1, 0]:
        mend.click()
        expect(page.get_by_label("Faults and warnings").get_by_role("listitem")).to_have_count(left)
    reads(page, "# é😀 (p:person)-[role [1..]]->(f [2..] where year > 1)")

    write(page, "# kept\n(a)-[[1..]]->(b [2..])-[[1..]]->(c [3..])")
    expect(page.get_by_label("Faults and warnings")).to_contain_text("edge --")
    mend.click()
    reads(page, "# kept (a) { (a) -[[1..]]-> (b) -[[1..]]-> (c [3..]) } [2..]")


def text_and_picture_share_one_undo(page):
    write(page, "(a)-->(b)")
    select(page, "Vertex b")
    tool(page, "Negate")
    before = centre(shape(page, "a"))
    drag(page, before, (before[0], before[1] + 60))
    expect(page.get_by_role("button", name="Tidy")).to_be_visible()
    page.keyboard.press("Control+z")
    expect(page.get_by_role("button", name="Tidy")).to_be_hidden()
    area(page).press("Control+z")
    reads(page, "(a)-->(b)")
    press(page, "Redo")
    reads(page, "(a) -[[1..]]-> (b [0])")


def saved(page, name, typed=""):
    press(page, "Save")
    page.keyboard.type(typed)
    with page.expect_download() as download:
        choose(page, name)
    assert download.value.suggested_filename == name
    return download.value.path().read_bytes()


def open_file(page, name, content):
    press(page, "New")
    with page.expect_file_chooser() as chooser:
        press(page, "Open")
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def locations(xml):
    return re.findall(r'<vertex-location name="(\w+)" x="(\d+)" y="(\d+)"/>', xml.decode())


PROXIMITY = """<?xml version="1.0" encoding="ISO-8859-1"?>
<graph-query name="old"><description>Café</description><query-body><vertex name="a"/><vertex name="b"/>
<edge name="link"><vertex1>b</vertex1><vertex2>a</vertex2><directed>true</directed></edge></query-body>
<editor-data><vertex-location name="a" x="110" y="75"/><vertex-location name="b" x="50" y="40"/></editor-data></graph-query>"""


def files_keep_positions(page):
    open_file(page, "old.qg2.xml", PROXIMITY.encode("latin-1"))
    reads(page, "# Café (a) <-[link]- (b)")
    (ax, ay), (bx, by) = centre(shape(page, "a")), centre(shape(page, "b"))
    assert abs((ax - bx) / (ay - by) - 60 / 35) < 0.05
    xml = saved(page, "old.qg2.xml")
    assert locations(xml) == [("a", "110", "75"), ("b", "50", "40")]
    assert "<description>Café</description>" in xml.decode()

    text = saved(page, "mine.qg", typed="mine")
    open_file(page, "new.qg.gz", gzip.compress(text))
    reads(page, "# Café (a) <-[link]- (b)")
    assert locations(saved(page, "new.qg2.xml")) == locations(xml)

    open_file(page, "broken.qg", "(a)->(b)".encode("utf-16"))
    page.get_by_role("button", name="Mend: this edge lacks a dash").click()
    reads(page, "(a)-->(b)")
    write(page, PROXIMITY)
    reads(page, "# Café (a) <-[link]- (b)")
    open_file(page, "graph.db", b"SQLite format 3\0" + bytes(100))
    expect(notice(page)).to_contain_text("database")


def files_are_not_needed_to_keep_a_query(page):
    text = "(p:person where name = $who) -[:directed]-> (f)"
    write(page, text)
    x, y = centre(shape(page, "f"))
    drag(page, (x, y), (x, y + 90))
    who = page.locator(".editor-parameters").get_by_label("$who")
    who.fill("Billy Wilder")
    who.press("Enter")
    expect(page.locator("#total")).to_contain_text("subgraphs")
    page.wait_for_url(re.compile(r"#q=.*&at=.*who=Billy\+Wilder"), wait_until="commit")
    page.reload()
    reads(page, text)
    expect(who).to_have_value("Billy Wilder")
    assert centre(shape(page, "f"))[1] > centre(shape(page, "p"))[1] + 50

    page.evaluate("location.hash = 'q=(other)&at=[[1],7]&spread=x'")
    reads(page, "(other)")
    press(page, "History")
    choose(page, f"{text} · $who = Billy Wilder")
    reads(page, text)


main(globals())
