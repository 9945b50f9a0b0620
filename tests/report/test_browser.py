"""The report in headless Chromium, opened from disk."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import beatpath
from support import GAMES, SAMPLES, write

pytestmark = pytest.mark.slow

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
HOSTILE = [
    "</script><script>alert(1)</script>",
    '<img src=x onerror="alert(1)">',
    "</title></text>]]>&amp;",
    "{{ 7 * 7 }}",
]


@pytest.fixture
def page():
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    if not chromium and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the PATH, and CHROMIUM is not set")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=[*QUIET, "--no-first-run"])
        page, trouble = browser.new_page(offline=True), []
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(str(error)))
        page.on("dialog", lambda dialog: (trouble.append("a dialog"), dialog.dismiss()))
        page.on("requestfailed", lambda request: trouble.append(request.url))
        yield page
        browser.close()
    assert trouble == []


@pytest.fixture
def open_report(page, cli):
    def go():
        assert cli("report")[0] == 0
        page.goto(Path("report/index.html").absolute().as_uri())

    return go


def listed(page):
    return page.locator("#contests tbody tr:not([hidden]) a")


def test_search_and_filters(page, open_report):
    beatpath.run([SAMPLES, write("cup.csv", GAMES + "Köln,B,1,0\n")])
    beatpath.run(write("cup.csv", "?"))
    open_report()
    expect(listed(page)).to_have_count(15)
    expect(page.locator("#refused")).to_contain_text("cup.csv")
    for words, wanted in (
        ("NASHV", ["tennessee"]),
        ("koln", ["cup"]),
        ("2024 foot", ["football Invented Shield 2024"]),
        ("zzz", []),
    ):
        page.fill("#search", words)
        expect(listed(page)).to_have_text(wanted)
    expect(page.locator("#found")).to_have_text("No contest matches.")
    page.fill("#search", "")
    for flag, wanted in (("tie", ["club tie", "example-1"]), ("refused", ["cup"])):
        page.select_option("#flag", flag)
        expect(listed(page)).to_have_text(wanted)
    page.select_option("#kind", "election")
    expect(listed(page)).to_have_count(0)


def test_a_long_index_shows_a_part_and_searches_all(page, open_report):
    beatpath.run(write("many.csv", "election,ranking\n" + "".join(f"{i},Winner{i}x>Loser\n" for i in range(130))))
    open_report()
    expect(listed(page)).to_have_count(100)
    page.click("#more")
    expect(listed(page)).to_have_count(130)
    page.fill("#search", "winner99x")
    expect(listed(page)).to_have_text(["many 99"])


def test_picking_a_pair_by_keyboard_and_by_the_heat_map(page, open_report):
    beatpath.run(SAMPLES / "paper")
    open_report()
    page.get_by_role("link", name="example-2").press("Enter")
    expect(page.locator("#routes li")).to_have_text(
        [
            re.compile(text)
            for text in ("A defeats D, 4 to 0 *$", "D defeats B, 2 to 0 weakest", "B defeats A, 1 to 0 weakest")
        ]
    )
    for key in ("Tab", "Tab", "Tab", "ArrowDown"):  # the link back, the first list, the second, and its next entry
        page.keyboard.press(key)
    expect(page.locator("#conclusion")).to_have_text(beatpath.explain("example-2", "A", "C").conclusion)
    page.click('[data-pair="3,1"]')
    expect(page.locator("#conclusion")).to_have_text(beatpath.explain("example-2", "D", "B").conclusion)
    expect(page.locator('[data-pair="3,1"]')).to_have_text("2")
    expect(page.locator("#graph .arc.up title")).to_have_text(["D defeats B", "B defeats A"])
    page.select_option("#first", "B")
    expect(page.locator("#conclusion")).to_have_text("Pick two different entrants.")


def test_a_season_has_every_section_and_fits_a_phone_and_paper(page, open_report):
    beatpath.run(SAMPLES / "leagues/football.csv", history=True, bootstrap=20, compare=True)
    page.set_viewport_size({"width": 360, "height": 700})
    open_report()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    listed(page).first.click()
    for section in ("ranking", "why", "head-to-head", "graph", "table", "upsets", "history", "confidence", "methods"):
        expect(page.locator(f"#{section} h2")).to_be_visible()
    expect(page.locator("#history polyline")).to_have_count(8)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.emulate_media(media="print")
    expect(page.locator("#first")).to_be_hidden()
    assert page.evaluate("[...document.querySelectorAll('.scroll')].every(box => box.scrollWidth <= box.clientWidth)")


def test_names_stay_text(page, open_report):
    league = "../../" + HOSTILE[1]
    games = [
        {"league": league, "round": HOSTILE[0], "home": a, "away": b, "score": "1-0"}
        for a, b in zip(HOSTILE, [*HOSTILE[1:], HOSTILE[0]], strict=True)
    ]
    beatpath.run(
        [write("<b>.json", json.dumps(games)), write("<i>.csv", HOSTILE[1])], history=True, bootstrap=5, compare=True
    )
    open_report()
    (file,) = Path("report/contests").iterdir()
    assert re.fullmatch(r"[a-z0-9-]+\.html", file.name)
    expect(page.locator("img, i")).to_have_count(0)
    listed(page).click()
    expect(page.locator("h1")).to_have_text(f"<b> {league}")
    expect(page.locator("#ranking td.name")).to_have_text(sorted(HOSTILE))
    expect(page.locator("#routes")).to_contain_text(HOSTILE[1])
    expect(page.locator("img")).to_have_count(0)
    expect(page.locator("script")).to_have_count(2)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_member_needs_neither_script_nor_mouse(page, cli, scheme):
    rows = "2026-03-01,Oak,Elm,1,0\n2026-03-08,Elm,Yew,1,0\n2026-03-15,Elm,Yew,2,0\n2026-03-22,Yew,Oak,,\n"
    beatpath.run(write("a.csv", f"date,{GAMES}{rows}"), history=True)
    assert cli("report")[0] == 0
    phone = {"width": 360, "height": 700}
    page = page.context.browser.new_page(java_script_enabled=False, color_scheme=scheme, viewport=phone)
    page.goto(next(Path("report/contests").iterdir()).absolute().as_uri())
    names = page.locator(".ranking td.name:visible")
    expect(names).to_have_text(["Oak", "Elm", "Yew"])
    for key in ("Tab", "Tab", "ArrowRight"):  # the link back, the switch, and its other side
        page.keyboard.press(key)
    expect(names).to_have_text(["Elm", "Oak", "Yew"])
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".team:visible h3")).to_have_text(["Elm"])
    expect(page.locator(".team:visible polyline")).to_be_in_viewport()
    assert page.locator("main").bounding_box()["width"] == 360
    paper = {"light": "rgb(255, 255, 255)", "dark": "rgb(20, 24, 30)"}[scheme]
    expect(page.locator("body")).to_have_css("background-color", paper)


def test_a_bar_of_the_overview_leads_to_its_contests(page, open_report):
    beatpath.run(SAMPLES, compare=True)
    open_report()
    for tag in ("no-condorcet", "differs-plurality"):
        bar = page.locator(f'#overview a[href="#only={tag}"]')
        bar.click()
        expect(listed(page)).to_have_count(int(bar.locator(".number").inner_text().split()[0]))
    expect(listed(page).filter(has_text="tennessee")).to_have_count(1)
