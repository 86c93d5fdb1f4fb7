"""The site, opened from its files with the network switched off."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tools.lab import NOTEBOOKS, PATIENCE_MS


@pytest.fixture
def site(browser, tmp_path):
    """The whole site if TTP_SITE names one, as in CI. Otherwise a quick one, in which lesson 04 steps."""
    if built := os.environ.get("TTP_SITE"):
        return Path(built).resolve()
    command = [sys.executable, "-m", "tools.site", "--only", "04", "--no-live", "--output", tmp_path / "site"]
    subprocess.run(command, cwd=NOTEBOOKS.parent, check=True)
    return tmp_path / "site"


def test_the_site_steps_typesets_unfolds_and_searches_offline(browser, site):
    for page in [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.parent.glob("docs/*.md")]:
        assert f"{page.parent.name}/{page.stem}.html" in (site / "index.html").read_text(encoding="utf-8")

    with browser.new_context(offline=True, viewport={"width": 1280, "height": 720}) as context:
        faults = []
        context.on("requestfailed", lambda request: faults.append(request.url))
        context.on("weberror", lambda error: faults.append(error.error))
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.goto((site / "notebooks/04_simplex.html").as_uri())

        stepper = page.frame_locator("iframe").first
        sentence = stepper.locator(".sentence")
        first = sentence.inner_text()
        stepper.get_by_role("button", name="Next").click()
        expect(sentence).not_to_have_text(first)
        stepper.get_by_role("button", name="Back").click()
        expect(sentence).to_have_text(first)

        expect(page.locator(".math mjx-container svg").first).to_be_visible()
        expect(page.locator("[data-mjx-error]")).to_have_count(0)

        solution = page.locator("details", has_text="Worked solution").first
        expect(solution.locator("p").first).to_be_hidden()
        solution.locator("summary").click()
        expect(solution.locator("p").first).to_be_visible()

        page.get_by_placeholder("Search").fill("read_mps")
        page.keyboard.press("Enter")
        page.get_by_role("link", name="ttp_core.files.read_mps").click()
        expect(page.locator("h1")).to_contain_text("files")

        page.get_by_placeholder("Search").fill("simplex")
        page.keyboard.press("Enter")
        expect(page.locator("ul.search a").first).to_have_attribute("href", re.compile("^notebooks/"))

        page.goto((site / "notebooks/04_simplex.html").as_uri())
        page.get_by_role("link", name="lesson04/algorithm.py").click()
        expect(page.locator(".highlight")).to_contain_text("def entering_column")
    assert not faults
