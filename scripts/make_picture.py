"""Draw the README's picture from the report on a sample season. It needs Chromium on the PATH."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import beatpath
from beatpath.pipeline.report.site import write_report

ROOT = Path(__file__).parent.parent

# Three columns: the ranking, the results with the reason for first place, and the heat map.
_REARRANGE = """() => {
    const columns = [["h1", ".lead", "#ranking"], ["#results", "#why"], ["#head-to-head"]].map((parts) => {
        const column = document.createElement("div");
        column.append(...parts.map((part) => document.querySelector(part)));
        return column;
    });
    document.querySelector("main").replaceChildren(...columns);
}"""
_STYLE = """
main { display: grid; grid-template-columns: 620px 500px 480px; gap: 30px; max-width: none }
section { margin-top: 1rem }
footer, #why form, #ranking > p, #routes > div + div { display: none }
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        warehouse, site = Path(folder, "warehouse"), Path(folder, "report")
        beatpath.run(ROOT / "sample_data/leagues/football.csv", warehouse, score="expected", history=True)
        write_report(warehouse, site, ["2024"])
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1700, "height": 800}, offline=True)
        page.goto(next((site / "contests").iterdir()).as_uri())
        page.evaluate(_REARRANGE)
        page.add_style_tag(content=_STYLE)
        page.locator("main").screenshot(path=ROOT / "docs/img/report.png")


if __name__ == "__main__":
    main()
