"""The Dash view and the report, used in Chromium."""

import re
from xml.etree import ElementTree

import pandas as pd
import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.browser import watched_page
from tests.support.result_views import add_anatomy, planted_table, result_of

pytestmark = pytest.mark.slow

ALL_DRAWN = "document.documentElement.dataset.figures == 'drawn'"
SETTLED = """["ready", "drawn"].includes(document.documentElement.dataset.figures)
    && document.querySelector(".js-plotly-plot") && !document.querySelector("[aria-busy=true]")"""
SCROLL_TO = """(figure) => {
    figure.scrollIntoView({ block: "center", behavior: "instant" });
    return new Promise(requestAnimationFrame);  // which follows the scroll event
}"""
ON_AN_EDGE = """(plot) => {
    const index = plot.data.findIndex((trace) => trace.customdata?.[0] == "55b-A4");
    const path = plot.querySelectorAll(".js-line")[index];
    plot.scrollIntoView({ block: "center", behavior: "instant" });
    const middle = path.getPointAtLength(path.getTotalLength() / 2);
    const { x, y } = middle.matrixTransform(path.getScreenCTM());
    return [x, y];
}"""


@pytest.fixture
def page(chromium_path):
    """Request it last: Django refuses database calls while Playwright's event loop runs."""
    with watched_page(chromium_path) as page:
        yield page


@pytest.fixture
def address(live_server, publish, planted, client_of, viewer):
    url = live_server.url + reverse("result", args=[publish(planted).pk])
    cookies = client_of(viewer).cookies
    return url, [
        {"name": name, "value": c.value, "url": live_server.url} for name, c in cookies.items()
    ]


@pytest.fixture
def result_page(address, page):
    url, cookies = address
    page.context.add_cookies(cookies)
    page.goto(url)
    page.wait_for_function('["ready", "drawn"].includes(document.documentElement.dataset.figures)')
    assert page.locator(".js-plotly-plot").count()
    page.wait_for_function(SETTLED)
    return page


def figure(page, name):
    return page.locator(f'figure[data-name="{name}"]').first


def show(page, name):
    """Scroll to a figure, and wait until it is up to date."""
    figure(page, name).evaluate(SCROLL_TO)
    page.wait_for_function(SETTLED)
    return figure(page, name)


def download(page, name, label):
    with page.expect_download() as started:
        figure(page, name).get_by_role("button", name=f"Download {label}").click()
    return started.value


def svg_text(file):
    return " ".join(ElementTree.parse(file.path()).getroot().itertext())


def centre(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_picking_and_clicking_through(result_page, planted):
    page, sentences = result_page, [found["sentence"] for found in planted.summary["findings"]]
    expect(page.locator("#finding")).to_contain_text(sentences[0])
    page.get_by_label("Condition", exact=True).select_option("viewing")
    expect(page.locator("#finding")).to_contain_text(sentences[2])
    page.wait_for_function(SETTLED)
    drawn = (
        figure(page, "lateralization-index").locator(".js-plotly-plot").evaluate("p => p.data[1].y")
    )
    cell = "effect == 'li' and condition == 'viewing' and connection == 'premotor-auditory'"
    assert drawn == planted.table("time_tests").query(cell)["mean"].tolist()

    show(page, "windows")
    point = centre(figure(page, "windows").locator(".trace .point").nth(4))
    page.mouse.move(*point)
    expect(figure(page, "windows")).to_contain_text("Subject 05")
    page.mouse.click(*point)
    expect(figure(page, "subject-05-lh")).to_be_in_viewport()
    assert page.url.endswith("?condition=viewing&subject=05")

    page.keyboard.press("ArrowDown")  # the subject picker now has the focus
    expect(figure(page, "subject-06-lh")).to_be_visible()
    page.wait_for_function(SETTLED)  # the history entry follows the figure
    page.go_back()
    expect(figure(page, "subject-05-lh")).to_be_visible()
    expect(page.get_by_label("Subject", exact=True)).to_have_value("05")
    figure(page, "subject-05-lh").evaluate(SCROLL_TO)
    left_at = page.evaluate("scrollY")
    page.reload()
    expect(figure(page, "subject-05-lh")).to_be_in_viewport()
    page.wait_for_function(f"Math.abs(scrollY - {left_at}) < 2")
    expect(page.locator("#finding")).to_contain_text(sentences[2])
    expect(page.get_by_label("Condition", exact=True)).to_have_value("viewing")

    page.wait_for_function(SETTLED)
    circle = show(page, "circle-after")
    on_edge = circle.locator(".js-plotly-plot").evaluate(ON_AN_EDGE)
    page.mouse.move(*on_edge)
    expect(circle.locator(".can-pick")).to_be_visible()  # Plotly clicks what it has hovered
    page.mouse.click(*on_edge)
    expect(figure(page, "edge-55b-A4")).to_be_in_viewport()
    page.wait_for_function(ALL_DRAWN)
    assert page.locator(".js-plotly-plot").count() == page.locator(".result-figure").count()


def test_exploring_windows_marks_the_page_and_its_downloads(result_page, planted):
    page = result_page
    expect(page.get_by_text("The report keeps the recipe’s windows")).to_be_hidden()
    x, y = centre(page.locator(".window-grip").nth(1))
    width = page.locator(".window-handles").bounding_box()["width"]
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - width / 8, y, steps=3)
    page.mouse.up()
    expect(page.locator("#finding")).to_contain_text("Exploratory")
    edge = page.get_by_label("before end").input_value()
    assert float(edge) == pytest.approx(0.317, abs=0.004)
    assert page.url.endswith(f"?window.before=0.2,{edge}&window.after={edge},0.6")

    expect(page.get_by_text("The report keeps the recipe’s windows")).to_be_visible()
    # Paper gets the figures that are out of sight too.
    page.wait_for_function(SETTLED)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".result-plot:empty").count() == 0

    entries = page.evaluate("history.length")
    page.get_by_label("after end").fill("0.1")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("before it ends")
    expect(page.get_by_label("after end")).to_have_value("0.6")
    page.wait_for_function(SETTLED)
    assert page.evaluate("history.length") == entries
    assert_accessible(page)
    page.get_by_label("before start").fill("0.1")
    page.get_by_label("after end").fill("0,7")  # still being typed when the first is answered
    expect(figure(page, "window-tests")).to_contain_text(f"before (0.1 to {edge} s)")
    page.keyboard.press("Enter")
    expect(figure(page, "window-tests")).to_contain_text(f"after ({edge} to 0.7 s)")
    page.wait_for_function(SETTLED)

    file = download(page, "window-tests", "Table")
    assert (
        file.suggested_filename
        == "window-tests_covert_alpha_premotor-auditory_simulated_exploratory.tsv"
    )
    table = pd.read_csv(file.path(), sep="\t")
    assert table["exploratory_windows"][0] == f"before 0.1 to {edge} s; after {edge} to 0.7 s"
    expect(page.locator("#finding")).to_contain_text(f"{table['t'][2]:.2f}".replace("-", "−"))
    text = svg_text(download(page, "windows", "SVG"))
    assert all(part in text for part in ("Exploratory windows", "Simulated data", "n = 8"))

    page.get_by_role("button", name="Reset windows").click()
    expect(page.locator("#finding")).to_have_text("Simulated" + planted.summary["headline"])
    expect(page.locator(".result-tag-exploratory:visible")).to_have_count(0)
    assert page.url.endswith("/result/")


def test_the_report_works_offline_and_keeps_labels_as_text(tmp_path, page):
    label = "=<b>a</b>&amp;%{y}</script>"
    table = planted_table([label, "b", "c"], [label, "rest"], ["premotor-auditory"], ["6v-A4"])
    windows = {"<i>w</i>": [0.2, 0.4], "after": [0.4, 0.6]}
    result = add_anatomy(result_of(table, tmp_path, windows=windows))
    page.context.set_offline(True)
    page.emulate_media(color_scheme="dark")
    page.goto((result.path / "report.html").as_uri())
    page.wait_for_function(ALL_DRAWN)
    assert page.locator(".js-plotly-plot").count() == page.locator(".result-figure").count() > 30
    assert page.locator("main b, main i").count() == 0
    assert figure(page, "cortex-after").locator("canvas").count()

    both = page.locator('figure[data-name^="conditions-"]').first
    expect(both.locator(".legendtext").first).to_have_text(label)
    expect(both.locator(".annotation-text").first).to_have_text("<i>w</i>")
    plot = figure(page, "hemispheres").locator(".js-plotly-plot")
    assert plot.evaluate("plot => plot.data[1].line.color") == "rgba(179,154,240,1)"
    assert plot.evaluate("plot => plot._context.showSendToCloud") is False

    svg = download(page, "hemispheres", "SVG")
    assert re.fullmatch(r"[\w-]+\.svg", svg.suggested_filename)
    assert label in svg_text(svg)
    assert "rgb(106, 63, 181)" in svg.path().read_text(), "exports are in the light colours"
    assert download(page, "hemispheres", "PNG").path().read_bytes().startswith(b"\x89PNG")
    assert f"\n'{label}\t" in download(page, "hemispheres", "Table").path().read_text()
