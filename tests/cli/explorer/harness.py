"""What the explorer's browser checks share.

A script of checks ends with `main(globals())`. Its arguments are Chromium, the server's address, a group of checks
and the hostile texts. Each function whose name starts with the group's gets a fresh page, already at the address.
"""

import json
import shutil
import sys

from playwright.sync_api import expect, sync_playwright

CHROMIUM, ADDRESS, GROUP, HOSTILE = sys.argv[1], sys.argv[2], sys.argv[3], json.loads(sys.argv[4])
ORIGIN = ADDRESS.partition("/?")[0]


def run(browser, check):
    """Fails on any error in a script, breach of the content security policy, or request to another place."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(30_000)
    page = context.new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    # Chromium also logs each request that the server refuses, as it does a query with a fault.
    page.on("console", lambda message: "/api/" in message.location["url"] or faults.append(message.text))
    page.on("request", lambda request: request.url.removeprefix("blob:").startswith(ORIGIN) or faults.append(request.url))
    page.goto(ADDRESS)
    page.locator("#editor-text > *").first.wait_for(state="attached")
    try:
        check(page)
    finally:
        assert faults == [], faults
    assert page.evaluate("window.harmed") is None
    context.close()


def main(names):
    checks = [check for name, check in names.items() if name.startswith(f"{GROUP}_")]
    assert checks
    expect.set_options(timeout=20_000)
    with sync_playwright() as playwright:
        # Text without coloured fringes makes a smaller picture for the manual.
        browser = playwright.chromium.launch(executable_path=shutil.which(CHROMIUM), args=["--disable-lcd-text"])
        for check in checks:
            run(browser, check)
