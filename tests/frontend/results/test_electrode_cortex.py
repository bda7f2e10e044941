"""Electrodes on the cortex: where they are drawn, and the slider in a browser."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from sylvian.sources import template
from sylvian.sources.gyri import GYRI, gyrus_of_vertices
from sylvian_frontend.results.blocks import Figure, Table
from sylvian_frontend.results.corollary_discharge.electrodes.sections import sections
from sylvian_frontend.results.definition import State
from sylvian_frontend.results.electrode_cortex import UNPLACED, backdrops
from sylvian_frontend.results.report import write_report
from sylvian_frontend.results.stored import Stored
from tests.support.accessibility import assert_accessible
from tests.support.browser import watched_page
from tests.support.cortex_pages import FlowView, flow, flow_figure, result_with

XYZ, OWN_XYZ = ["x", "y", "z"], ["own_x", "own_y", "own_z"]
TABLE = pd.DataFrame(
    [
        ("01", "STG", "stg", "auditory", -62.0, -20.0, 5.0, ""),
        ("02", "<b>M1", "ventral-precentral", "motor", -56.0, 3.0, 28.0, ""),
        ("03", "MTG", "", "", -62.0, -30.0, -14.0, "epileptiform"),
    ],
    columns=["electrode", "region", "area", "role", *XYZ, "excluded"],
).assign(subject="01", hemisphere="lh", type="ecog", named_by="table")


def drawn(table, folder):
    data = Stored(result_with(table, folder))
    return data, flow_figure(data, flow(table))


def places(figure):
    return np.array([figure.traces[0][axis] for axis in XYZ]).T


@pytest.mark.parametrize(("side", "sign"), [("lh", -1), ("rh", 1)])
def test_markers_lie_just_over_the_hemisphere_that_the_camera_faces(tmp_path, side, sign):
    table = TABLE.assign(x=sign * TABLE["x"].abs())
    data, figure = drawn(table, tmp_path)
    (mesh,) = backdrops(data)[figure.backdrop]
    assert (
        np.sign(mesh["x"].mean()) == np.sign(figure.layout["scene"]["camera"]["eye"]["x"]) == sign
    )
    assert (template.surface("pial", side).heights(places(figure)) > 0).all()
    assert np.linalg.norm(places(figure) - table[XYZ], axis=1).max() < 10
    assert list(figure.traces[0]["marker"]["color"]) == [-0.8, 1, 0]  # at the peak
    assert "&lt;b&gt;M1" in figure.traces[0]["text"][1]


def test_depth_electrodes_stay_where_they_are_in_a_translucent_cortex(tmp_path):
    table = TABLE.assign(x=-30.0, type="seeg")
    _, figure = drawn(table, tmp_path)
    np.testing.assert_array_equal(places(figure), table[XYZ])
    assert figure.layout["meta"]["electrodes"]["seeThrough"]


def test_unregistered_electrodes_get_no_cortex_and_keep_their_distances(tmp_path):
    table = TABLE.rename(columns=dict(zip(XYZ, OWN_XYZ, strict=True))).assign(
        x=None, y=None, z=None
    )
    data, figure = drawn(table, tmp_path)
    assert (figure.backdrop, backdrops(data)) == (None, {})
    assert "not registered" in figure.caption
    steps = (np.linalg.norm(np.diff(at, axis=0), axis=1) for at in (places(figure), TABLE[XYZ]))
    np.testing.assert_allclose(*steps, atol=0.2)


def test_electrodes_with_no_place_are_accounted_for(tmp_path):
    table = TABLE.assign(x=[-62.0, None, None])
    assert "no place here: 2 of 3" in drawn(table, tmp_path)[1].caption
    assert drawn(table.assign(x=None), tmp_path)[1] == UNPLACED


def test_coverage_sets_the_excluded_apart_and_names_subjects_in_every_table(tmp_path):
    data = Stored(result_with(pd.concat([TABLE, TABLE.assign(subject="02", x=60.0)]), tmp_path))
    blocks = sections(data)[0].blocks(State({}, {}))
    legends = [[trace["name"] for trace in b.traces] for b in blocks if isinstance(b, Figure)]
    assert legends == [
        ["Auditory (2)", "Motor (2)", "Excluded (2)"],
        ["01 (2)", "02 (2)", "Excluded (2)"],
    ]
    excluded = next(block for block in blocks if isinstance(block, Table))
    assert excluded.shown.to_numpy().tolist()[0] == ["01", "epileptiform", "03"]
    assert all("subject" in block.table for block in blocks)


@pytest.mark.filterwarnings("error")
def test_what_rests_on_the_built_in_atlas_is_called_approximate(tmp_path):
    table = TABLE.assign(named_by="built-in atlas", excluded="", role="", area="")  # read as NaN
    data, figure = drawn(table, tmp_path)
    assert "borders are approximate" in figure.caption
    listing = sections(data)[0].blocks(State({}, {}))[-1]
    assert "built-in atlas are approximate" in listing.caption
    assert set(listing.shown["Excluded"]) == {""}


@pytest.mark.slow
def test_the_slider_plays_in_a_report_and_keeps_the_camera(tmp_path, chromium_path):
    result = result_with(TABLE, tmp_path)
    write_report(result, FlowView(result))
    with watched_page(chromium_path) as page:
        page.goto((tmp_path / "report.html").as_uri())
        plot, slider = page.locator(".result-plot"), page.get_by_role("slider")
        expect(slider).to_have_attribute("aria-valuetext", "−0.100 s")

        def tinted():
            colours = plot.evaluate("plot => plot.data[0].vertexcolor")
            rgb = np.array([colour[4:-1].split(",") for colour in colours], int)
            gyri, redness = np.array(GYRI)[gyrus_of_vertices("lh")], rgb[:, 0] - rgb[:, 2]
            return set(gyri[redness > 30]), set(gyri[redness < -30]) - {"transversetemporal"}

        assert tinted() == ({"precentral"}, {"superiortemporal"})
        eye = "plot => Object.values(plot._fullLayout.scene._scene.getCamera().eye)"
        plot.evaluate("plot => Plotly.relayout(plot, {'scene.camera.eye': {x: -1, y: 1, z: 1}})")
        slider.fill("0")
        expect(plot).to_contain_text("−0.300 s")
        assert tinted() == (set(), set())
        with page.expect_download() as download:
            page.get_by_role("button", name="Download SVG").click()
        assert "−0.300 s" in download.value.path().read_text(encoding="utf-8")
        page.get_by_role("button", name="Play").click()
        expect(slider).to_have_attribute("aria-valuetext", "0.100 s")
        expect(page.get_by_role("button", name="Play")).to_be_visible()
        assert plot.evaluate(eye) == pytest.approx([-1, 1, 1])
        page.get_by_role("button", name="Above").press("Enter")
        page.wait_for_function(f"plot => ({eye})(plot)[2] > 1.9", arg=plot.element_handle())
        assert plot.evaluate(eye) == pytest.approx([-0.5, 0, 2], abs=1e-6)
        assert_accessible(page)
