"""The overview and the answers. harness.py says how these are run."""

import re
from pathlib import Path

from harness import HOSTILE, ORIGIN, main
from playwright.sync_api import expect


def text_pane(page):
    return page.get_by_label("Query text")


def ask(page, query, total):
    text_pane(page).fill(query)
    page.locator("#run").click()
    expect(page.locator("#total")).to_have_text(total)


def column(page, number):
    return page.locator(f"#rows td:nth-child({number})")


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def films_start_queries_from_the_overview(page):
    expect(page.locator("#overview")).to_contain_text("62 objects · 95 links")
    expect(page.locator(".type-box")).to_have_text(["person33", "film25", "oscar4"])
    expect(page.locator(".link-row")).to_have_text(["acted_in57", "directed25", "married4", "won9"])
    page.get_by_label("film: 25 objects").click()
    expect(page.locator("#total")).to_have_text("25 rows")
    page.get_by_label("married: 4 links from person to person").press("Enter")
    expect(page.locator("#total")).to_have_text("4 subgraphs")
    expect(text_pane(page)).to_have_value(re.compile(":married"))

    # A table sorts, and its chart follows it.
    page.locator(".attribute", has_text="genre").click()
    expect(page.locator("#bars li").first).to_have_text("romance10")
    tab(page, "Table")
    page.locator("#rows th button").first.click()
    page.locator("#rows th button").first.click()
    expect(page.locator("#rows th").first).to_have_attribute("aria-sort", "descending")
    genres, counts = column(page, 1).all_inner_texts(), [int(text) for text in column(page, 2).all_inner_texts()]
    assert genres == sorted(genres, reverse=True) and sum(counts) == 48
    tab(page, "Chart")
    expect(page.locator("#bars bdi")).to_have_text(genres)
    widths = page.locator("#bars div span").evaluate_all("(bars) => bars.map((bar) => bar.getBoundingClientRect().width)")
    assert [round(width / max(widths) * max(counts)) for width in widths] == counts

    page.locator("#download").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert download.value.suggested_filename == "answer.csv"
    assert len(Path(download.value.path()).read_text().splitlines()) == len(genres) + 1

    # An object in a table opens too, and a table with no numbers has no chart.
    ask(page, '(f where title = "Psycho") return f', "1 row")
    expect(page.get_by_role("tab")).to_have_text(["Table", "SQL", "Plan"])
    page.locator("#rows .object").click()
    expect(page.locator("#details table")).to_contain_text("1960")

    ask(page, "(f:flim)", "0 subgraphs")
    expect(page.locator("#notes")).to_contain_text("did you mean film?")
    ask(page, "(a) (b)", "Failed")
    expect(page.locator("#view-message pre")).to_contain_text("(a) (b)")
    ask(page, "(f:film) delete f", "25 subgraphs")
    expect(page.locator("#notes")).to_contain_text("Nothing was changed")
    expect(page.locator("#apply")).to_have_count(0)


def films_lead_from_an_answer_to_neighbours(page):
    page.set_viewport_size({"width": 1500, "height": 1040})
    page.get_by_role("separator", name="Height of the query").press("ArrowUp")
    width = text_pane(page).bounding_box()["width"]
    page.get_by_role("separator", name="Width of the drawing").press("ArrowLeft")
    assert text_pane(page).bounding_box()["width"] > width
    text_pane(page).fill(Path("examples/queries/overlooked.qg").read_text())
    page.keyboard.press("Control+Enter")
    expect(page.locator("#cards .card")).to_have_count(4)
    text_pane(page).blur()
    # The time of a debug build would mislead in the manual's picture.
    page.locator("#took").evaluate("(took) => took.replaceChildren()")
    page.screenshot(path="explorer.png")
    tab(page, "SQL")
    expect(page.locator("#view-sql pre")).to_contain_text("SELECT")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#view-plan pre")).to_contain_text("SQLite's plan")
    tab(page, "Subgraphs")

    page.locator("#cards").get_by_label("film: Vertigo").click()
    expect(page.locator("#details table")).to_contain_text("1958")
    expect(page.locator(".neighbours summary")).to_have_text(["←acted_in3", "←directed1"])
    page.locator(".neighbours").get_by_role("button", name="James Stewart").click()
    # The answer does not hold this film: it won an Oscar.
    expect(page.locator(".neighbours")).to_contain_text("The Philadelphia Story")
    page.get_by_role("button", name="‹ Vertigo").click()
    page.locator(".neighbours").get_by_role("button", name="Draw").click()
    expect(page.locator("#dots text")).to_have_text(["Vertigo", "James Stewart", "Kim Novak", "Alfred Hitchcock"])
    page.locator("#dots").get_by_label("James Stewart").press("Enter")
    expect(page.locator("#dots .dot")).to_have_count(6)
    expect(page.locator("#details-title")).to_have_text("James Stewart")
    page.locator(".neighbours").get_by_role("button", name="Query").click()
    expect(page.locator("#cards .node")).to_have_count(4)

    page.set_viewport_size({"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    page.locator("#theme").click()
    page.goto(ORIGIN)
    expect(page.locator("#opening")).to_contain_text("The token is missing")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")


def hostile_text_stays_text_and_an_update_waits_for_a_click(page):
    script, image = HOSTILE[:2]
    expect(page.locator("#from option")).to_have_text(["the whole graph", image])
    for name in [script, image, HOSTILE[8]]:
        page.locator(".type-box").filter(has=page.get_by_text(name, exact=True)).click()
        expect(column(page, 1)).to_contain_text(name)
    ask(page, f"(:hub)-->(s) return s.name as `{image}`, count(*)", f"{len(HOSTILE)} rows")
    tab(page, "Chart")
    assert sorted(page.locator("#bars bdi").all_text_contents()) == sorted(HOSTILE)
    tab(page, "SQL")
    expect(page.locator("#view-sql")).to_contain_text(image)
    tab(page, "Table")
    page.locator("#from").select_option(image)
    ask(page, "(h)", "1 subgraph")
    page.locator("#from").select_option("")
    page.locator("#cards .node").click()
    page.locator(".neighbours").get_by_role("button", name="Show more").click()
    expect(page.locator(".neighbours li")).to_have_count(len(HOSTILE))
    page.locator(".neighbours").get_by_role("button", name="Draw").click()
    expect(page.locator("#dots .dot")).to_have_count(len(HOSTILE) + 1)
    expect(page.locator("#workspace :is(img, script, b)")).to_have_count(0)

    ask(page, "(:hub)-[l]->(s) delete l", f"{len(HOSTILE)} subgraphs")
    expect(page.locator("#notes")).to_contain_text(f"Dry run. It would delete {len(HOSTILE)} links")
    page.get_by_role("button", name="Discard").click()
    expect(page.locator("#apply")).to_have_count(0)
    page.locator("#run").click()
    expect(page.locator("#apply")).to_be_visible()
    text_pane(page).fill("(h:hub)")
    expect(page.locator("#apply")).to_be_hidden()
    expect(page.get_by_text("run it again to apply it")).to_be_visible()
    ask(page, "(h:hub) delete h", "1 subgraph")
    page.locator("#apply").click()
    expect(page.locator("#notes")).to_contain_text(f"Applied. Deleted 1 object, {len(HOSTILE)} links")
    expect(page.locator("#overview")).to_contain_text(f"{len(HOSTILE)} objects · 0 links")


def large_answers_come_in_pages_and_stop(page):
    # Nothing in this graph has a type.
    page.locator(".link-row").click()
    expect(page.locator("#total")).to_have_text("71 subgraphs")
    page.locator(".attribute").click()
    expect(page.locator("#total")).to_have_text("71 rows")

    ask(page, "(a) --> (b)", "4,970 subgraphs")
    expect(page.locator("#cards .card")).to_have_count(24)
    page.locator("#next").click()
    expect(page.locator("#cards h2").first).to_have_text("Subgraph 25")
    page.get_by_role("button", name="Later subgraphs").click()
    expect(page.locator("#cards h2").first).to_have_text("Subgraph 4,801")
    expect(page.locator("#status")).to_have_text("4,801–4,824 of 4,970 subgraphs")
    expect(page.get_by_role("button", name="Earlier subgraphs")).to_be_visible()

    # The server runs four queries at once, so a fifth could not run if stopped ones went on.
    text_pane(page).fill(Path("endless.qg").read_text())
    for _ in range(4):
        with page.expect_request("**/api/run"):
            page.locator("#run").click()
        page.locator("#stop").click()
        expect(page.locator("#total")).to_have_text("Stopped")
    expect(page.locator("#view-message h3")).to_have_text("Stopped")
    tab(page, "Plan")
    expect(page.locator("#view-plan")).to_contain_text("Groups")
    ask(page, "(a)", "71 subgraphs")


main(globals())
