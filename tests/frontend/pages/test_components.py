import base64
import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from sylvian.stages.components.review import GRID, Course, Map
from sylvian_frontend.pages.components.charts import draw_course, draw_spectrum
from sylvian_frontend.pages.components.pictures import draw_map
from sylvian_platform.services.analyses import queue_analysis
from tests.support.accessibility import assert_accessible
from tests.support.browser import watched_page
from tests.support.components import decide, import_cohort, recipe, review_of
from tests.support.jobs import run_jobs
from tests.support.pages import Page, url


def map_of(points, values, image=None):
    names = [f"C{number}" for number in range(len(values))]
    return Map("EEG", "µV", True, image is not None, names, points, np.array(values), image)


@pytest.mark.parametrize("scale", [1e-13, 1e3])
def test_a_map_has_the_nose_up_and_the_right_on_the_right(scale):
    x, y = np.meshgrid(GRID, GRID)
    front_right = np.exp(-((x - 0.5) ** 2 + (y - 0.5) ** 2) / 0.05)
    image = np.where(np.hypot(x, y) > GRID[-1], np.nan, front_right - front_right[::-1])
    drawn = draw_map(map_of(np.zeros((2, 2)), [scale, -scale], image * scale))
    picture = Image.open(io.BytesIO(base64.b64decode(re.search('base64,([^"]+)', drawn)[1])))
    pixels = np.asarray(picture.convert("RGBA")).astype(int)
    (front_left, red), (_, blue) = pixels[np.ix_([34, 94], [34, 94])]
    assert red[0] > red[2] and blue[2] > blue[0] and min(red[3], blue[3]) == 255
    assert front_left[3] == 0


@pytest.mark.parametrize("points", [np.eye(3, 2), np.full((3, 2), np.nan)])
def test_channels_off_the_head_are_discs(points):
    assert re.findall('fill-opacity="(.*?)"', draw_map(map_of(points, [2, -1, 0]))) == [
        *("1.00", "0.50", "0.00")
    ]


def test_a_spectrum_peaks_above_the_right_tick():
    frequencies = np.arange(101.0)
    drawn = draw_spectrum(frequencies, -40 + 20.0 * (frequencies == 40))
    line = re.search(r'chart-line ?" d="M(.*?)"', drawn)[1]
    x, _ = min((point.split() for point in line.split("L")), key=lambda point: int(point[1]))
    tick = re.search(r'x="([\d.]+)%"[^>]*>40<', drawn)[1]
    assert float(x) / 10 == pytest.approx(float(tick), abs=0.1)


def test_a_channel_name_stays_text():
    times = np.arange(5.0)
    drawn = draw_course(Course(times, np.zeros(1), times, {"<b>": np.zeros(5)}))
    assert "&lt;b&gt;" in drawn and "nan" not in drawn


@pytest.mark.slow
def test_reviewing_by_keyboard(
    live_server, study, analyst, owner, client_of, chromium_path, tmp_path, no_children, monkeypatch
):
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop running
    import_cohort(study, analyst, tmp_path / "meg")
    analysis, client = queue_analysis(study, analyst, recipe()), client_of(analyst)
    early = Page(client.get(url("analysis-components", analysis), follow=True))
    assert "has not been fitted yet" in early.text
    run_jobs()
    suggested = review_of(analysis, "01").review.suggested
    with watched_page(chromium_path) as page:
        cookies = [{"name": n, "value": c.value} for n, c in client.cookies.items()]
        page.context.add_cookies([each | {"url": live_server.url} for each in cookies])

        def press(*keys):
            for key in keys:
                page.keyboard.press(key)
            return [int(box.input_value()) for box in page.locator("[name=remove]:checked").all()]

        page.goto(live_server.url + url("analysis", analysis))
        page.get_by_role("link", name="Review the components").click()
        expect(page.get_by_label(f"Remove component {suggested[0]},")).to_be_focused()
        expect(page.locator("#detail")).to_contain_text("Suggested for removal: follows the")
        assert press() == suggested
        assert_accessible(page)
        assert press("End", "Space", "ArrowLeft", "r") == [*suggested, 11, 12]
        expect(page.locator("#detail h2")).to_contain_text("Component 12")
        assert press("u") == [*suggested, 12]
        assert press("a") == suggested
        expect(page.locator("#unsaved")).to_be_hidden()
        press("?")
        expect(page.get_by_role("dialog", name="Keys")).to_be_visible()
        assert press("r", "Escape") == suggested
        assert press("Home", *"k" * 11, "r") == [12]

        with page.expect_event("dialog") as asked:
            page.once("dialog", lambda dialog: dialog.dismiss())
            press("]")
        assert asked.value.type == "beforeunload"
        page.keyboard.press("Enter")
        expect(page.get_by_role("heading", name="Subject 02")).to_be_visible()
        assert review_of(analysis, "01").decided == [12]

        expect(page.locator("[name=remove]:focus")).to_have_count(1)
        decide(analysis, "02", owner, [9])
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
        expect(page.locator("#overtaken")).to_contain_text("has just decided to remove 9")
        mine = press("End", "r")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("decided meanwhile")
        expect(page.locator("[name=remove]:focus")).to_have_count(1)
        assert (press(), review_of(analysis, "02").decided) == (mine, [9])
        page.keyboard.press("Enter")
        expect(page.get_by_text("Saved the review of subject 02")).to_be_visible()
    assert (review_of(analysis, "02").decided, analysis.awaiting_review) == (mine, [])
