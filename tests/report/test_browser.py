"""The pages in a real browser."""

import shutil
from contextlib import contextmanager

import pytest

from expansion.report import write_report
from tests.small_cases import town

CHARTS = """[...document.querySelectorAll('.chart')].map(chart => ({
    name: chart.id,
    marks: chart.querySelectorAll('.point, .js-line, .js-fill').length,
    titles: [...chart.querySelectorAll('.xtitle, .ytitle, .y2title')].map(title => title.textContent),
    overflows: chart.querySelector('.main-svg').clientWidth > chart.clientWidth,
}))"""


@pytest.fixture(scope="module")
def browser():
    programs = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    program = next(filter(None, programs), None)
    if not program:
        pytest.skip("the report was not drawn in a browser: put chromium on PATH (apt install chromium)")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])


@contextmanager
def opened(browser, folder, width=1200):
    """Fails on any console error, dialog or request, also one that the page's own policy blocks."""
    address, faults = (folder / "report.html").as_uri(), []
    with browser.new_page(viewport={"width": width, "height": 800}, offline=True) as page:
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog), dialog.dismiss()))
        page.on("request", lambda sent: sent.url.startswith((address, "blob:")) or faults.append(sent.url))
        page.goto(address)
        page.wait_for_selector("body[data-drawn]", timeout=120_000)
        yield page
    assert faults == []


@pytest.mark.parametrize("kind", ["run", "pathway", "comparison", "sweep"])
def test_every_chart_draws_on_a_phone_and_names_stay_text(browser, saved, kind, names):
    each = saved[kind]
    with opened(browser, each.folder, width=380) as page:
        charts = page.evaluate(CHARTS)
        assert [chart["name"] for chart in charts] == list(each.figures)
        for chart in charts:
            assert chart["marks"], chart
            assert chart["titles"] or chart["name"] == "network", chart
            assert not chart["overflows"], chart
        assert page.evaluate("document.documentElement.scrollWidth") == 380
        assert page.title() == names.case
        assert page.locator("script").count() == 3
        assert page.locator("img, main b, a[href='x'], .chart a, tspan[style*='bold']").count() == 0
        shown = {*page.locator(".chart text, .legend button").all_text_contents()}
        assert {names.gas, names.solar, names.old} <= shown
        assert {names.gas, names.solar, names.old, names.store} <= {*page.locator("td").all_text_contents()}


def test_hover_legend_resizing_and_saving_a_picture(browser, saved, names):
    with opened(browser, saved["run"].folder) as page:
        assert page.locator(".description").text_content() == names.description

        bar = page.locator("#capacity .ytick", has_text=names.solar)
        bar.scroll_into_view_if_needed()
        box = bar.bounding_box()
        page.mouse.move(box["x"] + box["width"] + 15, box["y"] + box["height"] / 2)
        assert page.locator("#capacity .hovertext").text_content().startswith(f"{names.solar}: ")

        with page.expect_download() as download:
            page.locator("#capacity [data-title='Save as a picture']").click()
        assert download.value.path().read_bytes().startswith(b"\x89PNG")

        page.locator("figure:has(#dispatch) .legend button", has_text=names.solar).click()
        hidden = page.evaluate(
            "dispatch.data.filter(trace => trace.visible === false).map(trace => trace.name)"
        )
        assert hidden == ["&lt;b&gt;solar&lt;/b&gt; &#37;{x}"]

        page.set_viewport_size({"width": 500, "height": 800})
        page.locator("#dispatch .main-svg[width^='4']").first.wait_for()


def test_the_table_of_plants_sorts_and_filters(browser, tmp_path):
    sizes_mw = [5, 1200, 80, 9, 300, 41, 7, 2, 64, 1000, 13, 600]
    generators = {
        f"unit {index}": {"existing_mw": mw, "technology": ("wind", "coal")[index % 2]}
        for index, mw in enumerate(sizes_mw)
    }
    write_report(town(generators=generators).solve(), tmp_path)
    with opened(browser, tmp_path) as page:
        card = page.locator(".card", has=page.locator("h3", has_text="Every plant"))

        def units():
            return [
                int(name.split()[1]) for name in card.locator("td:first-child:visible").all_text_contents()
            ]

        card.locator("th button").get_by_text("CapacityMW").click()
        assert [sizes_mw[index] for index in units()] == sorted(sizes_mw, reverse=True)
        card.get_by_label("Technology").select_option("coal")
        assert units() == [1, 9, 11, 5, 3, 7]
        card.get_by_label("Find").fill("UNIT 1")
        card.locator("th button", has_text="Plant").click()
        assert units() == [1, 11]
