"""Opens a report in headless Chromium. If STABRAD_CHROMIUM names one, nothing is skipped."""

import json
import os
import random
import re
import shutil

import pytest

import stabrad

NAMES = ["<script>alert(1)</script>", "[bold]", "$x^$", "安装座椅", '"><img src=x>', "long" * 200]


@pytest.fixture
def browser():
    demanded = os.environ.get("STABRAD_CHROMIUM")
    names = [demanded] if demanded else ["chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if not demanded:
        pytest.importorskip("playwright")
        if path is None:
            pytest.skip("Chromium is not installed")
    assert path is not None, f"STABRAD_CHROMIUM names {demanded}, which is not installed"
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path) as found:
        yield found


def test_the_report_shows_all_and_asks_for_nothing(browser, run, tmp_path):
    line = stabrad.Instance(
        dict(zip(NAMES, [4, 1, 6, 3, 7, 4], strict=True)),
        [(NAMES[0], NAMES[5])],
        manual=NAMES[:3],
        balance=[NAMES[:1], NAMES[1:3], NAMES[3:]],
    )
    source, out = tmp_path / "line.json", tmp_path / "report.html"
    source.write_text(json.dumps(line.to_dict()))
    assert run("report", source, "--out", out)[0] == 0

    page = browser.new_context(offline=True, viewport={"width": 360, "height": 700}).new_page()
    complaints, requests = [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda complaint: complaints.append(complaint))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(out.as_uri())

    assert page.inner_text("h1").startswith("The line's cycle time is 14; ")
    assert page.locator("#charts figure").count() == 2
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.eval_on_selector_all("details", "all => all.forEach(each => each.open = true)")
    assert page.locator("h2").all_inner_texts()[-1] == "Method, and how the input was read"
    pictures = page.eval_on_selector_all("img", "all => all.map(i => [i.naturalWidth, i.alt])")
    assert len(pictures) >= 6
    assert all(width > 300 and alt for width, alt in pictures)
    assert [name for name in NAMES if name not in page.inner_text("main")] == []
    assert page.locator("script").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [out.as_uri()]


def test_sixty_tasks_print_on_three_pages_and_the_decision_comes_first(browser, run, tmp_path):
    rng = random.Random(0)
    rows = [
        f"{task},fit the part of number {task},0:{rng.randint(10, 59)},"
        f"{task - 3 if task > 3 else ''},{(task + 5) // 6}"
        for task in range(1, 61)
    ]
    source, out = tmp_path / "line.csv", tmp_path / "report.html"
    source.write_text("\n".join(["Task,Description,Time (mm:ss),Predecessors,Station", *rows]))
    assert run("report", source, "--takt", "4:05", "--time-limit", "20", "--out", out)[0] == 0

    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.goto(out.as_uri())
    assert "takt of 4:05" in page.inner_text("h1")
    assert page.locator("#charts figure").count() == 2
    assert page.evaluate("charts.getBoundingClientRect().bottom") <= 800
    assert 1 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 3

    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    size = page.eval_on_selector("dd", "each => parseFloat(getComputedStyle(each).fontSize)")
    assert size >= 14
