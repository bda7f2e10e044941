"""The trace viewer, used in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.browser import watched_page
from tests.support.pages import url
from tests.support.quality import add_assessed, noise, raw_of, with_events

pytestmark = pytest.mark.slow

# How many pixels of the canvas have the red of marks, in a rectangle given in CSS pixels.
RED = """(canvas, rectangle) => {
    const { data } = canvas.getContext("2d").getImageData(...rectangle.map(Math.round));
    const isRed = (red, at) => at % 4 == 0 && red > 1.8 * Math.max(data[at + 1], data[at + 2]);
    return data.filter(isRed).length;
}"""
LEFT, RIGHT, ABOVE = 56, 16, 24  # margins around the traces


def test_marks_are_saved_and_seen_again(live_server, study, browser, chromium_path):
    recording = add_assessed(study, "01", with_events(raw_of(noise(8))))
    cookies = [
        {"name": n, "value": c.value, "url": live_server.url} for n, c in browser.cookies.items()
    ]
    with watched_page(chromium_path) as page:
        page.context.add_cookies(cookies)
        page.goto(live_server.url + url("quality-detail", recording))
        canvas, chips = page.locator("#traces[aria-busy=false]"), page.locator("#marks .jump")
        box = canvas.bounding_box()
        second, row = (box["width"] - LEFT - RIGHT) / 10, (box["height"] - 2 * ABOVE) / 8

        def red(start, channel):
            return canvas.evaluate(RED, [LEFT + start * second, ABOVE + channel * row, second, row])

        assert red(6, 2) == red(2.5, 5) == 0
        canvas.click(position={"x": LEFT - 15, "y": ABOVE + 2.5 * row})
        page.mouse.move(box["x"] + LEFT + 2 * second, box["y"] + 200)
        page.mouse.down()
        page.mouse.move(box["x"] + LEFT + 4 * second, box["y"] + 200, steps=2)
        page.mouse.up()
        for key in ("m", "Shift+ArrowRight", "m"):
            page.keyboard.press(key)
        expect(chips).to_have_count(3)
        expect(chips.last).to_have_text("5–7 s")
        page.keyboard.press("Control+z")
        expect(chips).to_have_count(2)
        expect(page.locator("#save-state")).to_have_text("Saved")

        page.reload()
        expect(chips.first).to_have_text("E2")
        assert red(6, 2) > 100 and red(2.5, 5) > 100 and red(6, 5) == 0
        assert_accessible(page)
    recording.refresh_from_db()
    [span] = recording.marks["bad_spans"]
    assert recording.marks["bad_channels"] == ["E2"]
    assert span == pytest.approx({"onset": 2, "duration": 2}, abs=0.03)
