import json
import shutil

import numpy as np
import pytest
from playwright.sync_api import expect

from sylvian.engine.results import format_recipe
from sylvian.sharing.copies import _recipe
from sylvian.sharing.result import Audience, SharedResult
from sylvian_frontend.pages.comparing.differences import Difference, Differences
from sylvian_frontend.pages.comparing.wording import tables
from sylvian_platform.services.analyses import queue_analysis
from tests.support.accessibility import assert_accessible
from tests.support.browser import watched_page
from tests.support.pages import Page, add_recording, url
from tests.support.productions import RECIPE, find_movements, import_speakers, reject, rejected_in

STRETCH = {"recording": "rec-0123456789ab", "start": 1.5, "stop": 2.0, "reason": "Ann coughed"}
TRACKS = {"C3": "eeg"} | dict.fromkeys(["UL_x", "UL_z", "LL_x", "LL_z"], "misc")


def test_run_again_with_changes_carries_no_rejections(study, analyst, browser):
    add_recording(study, "01", channels=TRACKS)
    earlier = queue_analysis(study, analyst, RECIPE | {"rejected_productions": {"01": [STRETCH]}})
    form = Page(browser.get(url("analysis-again", earlier)))
    assert f"rejected productions in the recipe of analysis #{earlier.pk} (01) are not" in form.text
    assert browser.post(url("analysis-new", study), form.fields).status_code == 302
    assert study.analyses.first().recipe == earlier.recipe | {"rejected_productions": {}}


def test_an_analysis_without_tracks_has_no_productions(analysis, browser):
    assert "productions" not in Page(browser.get(url("analysis", analysis))).having("id")
    answer = browser.get(url("analysis-productions", analysis), follow=True)
    assert "reads no tracks" in Page(answer).text


def test_a_share_link_has_no_rejections(tmp_path):
    recipe = RECIPE | {"exclude_subjects": [], "rejected_productions": {"P07": [STRETCH]}}
    (tmp_path / "recipe.yaml").write_text(format_recipe(recipe))
    text = _recipe(SharedResult(tmp_path, audience=Audience(b"key", with_subjects=True)))
    assert "rejected productions are withheld" in text
    assert not any(secret in text for secret in ("P07", "Ann", "rec-"))


def test_a_comparison_shows_only_the_stretches_that_differ():
    both = [STRETCH | {"start": n, "stop": n + 1} for n in range(10, 90)]
    difference = Difference(("rejected_productions", "01"), "value", both, [*both, STRETCH])
    ((_, (row,)),) = tables(Differences([difference], [], [], False), "kinematic-rsa")
    assert row["values"] == ["80 stretches", "81 stretches; only here: 1.5 to 2.0 s (Ann coughed)"]


@pytest.mark.slow
def test_rejecting_productions_in_a_browser(
    live_server, study, analyst, owner, browser, chromium_path, tmp_path, no_children, monkeypatch
):
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop running
    import_speakers(study, analyst, tmp_path / "ema", ["01"])
    analysis = queue_analysis(study, analyst, RECIPE)
    early = Page(browser.get(url("analysis-productions", analysis), follow=True))
    assert "have not been found yet" in early.text and early.polls
    find_movements(analysis)
    assert not analysis.steps.exclude(error="").values_list("error")

    api = f"/api/v1/analyses/{analysis.pk}/productions/01"
    numbers = browser.get(f"{api}/1").json()
    lips, count = numbers["gestures"][0], len(numbers["productions"])
    for each in lips["movements"]:
        times = [each[name] for name in ("start", "onset", "offset", "end")]
        way = np.interp(times, numbers["times"], lips["distance"])
        assert (way - way[0]) / (way[3] - way[0]) == pytest.approx([0, 0.1, 0.9, 1], abs=0.01)
    twice = {"rejected": [{"production": 1}] * 2, "revision": numbers["revision"]}
    assert browser.put(f"{api}/1", json.dumps(twice), "application/json").status_code == 400

    with watched_page(chromium_path) as page:
        cookies = [{"name": n, "value": c.value} for n, c in browser.cookies.items()]
        page.context.add_cookies([each | {"url": live_server.url} for each in cookies])
        status, title = page.locator("#saving"), page.locator("#production-title")

        def press(*keys, saying="Saved"):
            for key in keys:
                page.keyboard.press(key)
            expect(status).to_contain_text(saying)
            return rejected_in(analysis)

        def band(number):
            return page.locator(".band button").nth(number - 1)

        page.goto(live_server.url + url("analysis", analysis))
        page.get_by_role("link", name="Productions", exact=True).click()
        expect(band(1)).to_be_focused()
        assert page.locator(".band").count() == count
        assert_accessible(page)
        assert press("ArrowRight", "r", "Space") == {1: {2: "", 3: ""}}
        assert press("u", "e", *"<b>x", "Enter") == {1: {2: "", 3: "<b>x"}}
        expect(page.locator("#standing")).to_contain_text("Rejected by analyst@example.org")
        expect(band(3)).to_be_focused()
        assert len(press("x")[1]) == count
        expect(page.locator("#counts .tag-bad")).to_contain_text("too few")
        assert press("u") == {1: {2: "", 3: "<b>x"}}

        # A colleague's change is merged, and stands where both decided on one production.
        reject(analysis, owner, 1, {5: "Pause"})
        band(6).click()
        assert press(saying="owner@example.org has changed") == {1: {5: "Pause", 6: ""}}
        reject(analysis, owner, 1, {5: "Pause", 7: "Cough"})
        band(7).click()
        assert press(saying="Theirs stands for production 7") == {1: {5: "Pause", 7: "Cough"}}

        # What could not be sent outlasts a reload, and so does the place.
        page.route("**/productions/01/1", lambda route: route.abort())
        band(5).click()
        assert press(saying="Not saved yet") == {1: {5: "Pause", 7: "Cough"}}
        page.wait_for_url("**?set=1&production=5")
        page.once("dialog", lambda dialog: dialog.accept())
        page.reload()
        expect(status).to_contain_text("Not saved yet")
        page.unroute("**/productions/01/1")
        assert press() == {1: {7: "Cough"}}
        expect(title).to_have_text("Production 5")

        page.locator("#stiffness-duration .rejected").click(force=True)
        expect(title).to_have_text("Production 7")
        page.keyboard.press("n")
        expect(page.locator(".band.current.doubted")).to_be_visible()
        page.get_by_role("button", name="Cancel, and run anew").click()
        expect(page.locator("#revised")).to_have_text(f"#{analysis.pk}")
        assert all("Failed to load resource" in fault for fault in page.faults)
        page.faults.clear()

    (stretch,) = study.analyses.first().plan.recipe["rejected_productions"]["01"]
    assert stretch["reason"] == "Cough"
    shutil.rmtree(analysis.cache.root)
    purged = Page(browser.get(url("analysis-productions", analysis), follow=True))
    assert "no longer stored" in purged.text and not purged.polls
    assert browser.get(f"{api}/1").status_code == 409
