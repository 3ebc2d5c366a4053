"""What the editor's checks do again and again. Controls are found as a screen reader finds them, by role and label."""

import re
from pathlib import Path

from playwright.sync_api import expect

PROJECT = Path(__file__).parents[3]


def area(page):
    return page.get_by_label("Query text")


def settle(page):
    expect(page.locator("#editor-canvas")).to_have_attribute("aria-busy", "false")


def write(page, text):
    area(page).fill(text)
    settle(page)


def reads(page, text):
    """Waits for the query's text, whatever its line breaks."""
    expect(area(page)).to_have_value(re.compile("^" + r"\s+".join(map(re.escape, text.split())) + r"\s*$"))
    settle(page)


def part(page, label):
    """A vertex, an edge or a box of the picture, by the start of its label."""
    return page.get_by_label("Query picture").get_by_role("option", name=re.compile(f"^{re.escape(label)}(?!\\w)"))


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def shape(page, name):
    return part(page, f"Vertex {name}").locator(".wash").last


def select(page, label):
    """Clicks a part's label or outline. Its text lies over the outline, so this goes by place."""
    settle(page)
    page.mouse.click(*centre(part(page, label).locator(".wash, .pad, .badge").first))
    expect(part(page, label)).to_have_attribute("aria-selected", "true")


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def drag_edge(page, name, end):
    settle(page)
    drag(page, centre(part(page, f"Vertex {name}").locator(".handle circle")), end)


def press(page, name, within="#query"):
    page.locator(within).get_by_role("button", name=name, exact=True).click()
    settle(page)


def tool(page, name):
    press(page, name, ".editor-tools")


def setting(page, name):
    press(page, name, ".editor-inspector")


def choose(page, *labels):
    """Picks from one menu after another."""
    for label in labels:
        page.locator(".picker").get_by_text(label, exact=True).and_(page.locator(".label")).click()
    settle(page)


def notice(page):
    return page.locator(".editor-notice")
