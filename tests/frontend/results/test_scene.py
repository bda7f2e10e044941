"""What all 3D figures share."""

import numpy as np
import pytest

from sylvian.sources import template
from sylvian_frontend.results import scene

BOTH = ("lh", "rh")


def rightwards(eye):
    """The direction that runs to the right on the screen of a camera with z up."""
    return np.cross(-np.array([eye[axis] for axis in "xyz"], float), [0, 0, 1])


@pytest.mark.parametrize("side", BOTH)
def test_a_hemisphere_is_turned_and_never_mirrored(side):
    pial = template.surface("pial", side)
    turned = type(pial)(scene.turned(pial.positions, side, BOTH), pial.faces)
    assert turned.volume == pytest.approx(pial.volume)
    outermost = np.abs(pial.positions[:, 0]).argmax()
    assert turned.positions[:, 1].argmin() == outermost  # nearest to the camera


def test_no_view_puts_a_hemisphere_under_the_name_of_the_other():
    layout = scene.hemisphere_layout(BOTH, "cortex")
    names = {note["text"]: note["x"] for note in layout["annotations"]}
    left = scene.turned(np.array([[-40, -18, 0]]), "lh", BOTH)[0]
    right = scene.turned(np.array([[40, -18, 0]]), "rh", BOTH)[0]
    assert names["Left"] < names["Right"]
    assert all((right - left) @ rightwards(eye) > 0 for eye in layout["meta"]["views"].values())


def test_a_whole_head_starts_with_left_on_the_left_and_is_seen_from_the_side_named():
    layout = scene.layout([[-1, 1]] * 3, scene.WHOLE_HEAD, "head")
    views = layout["meta"]["views"]
    assert rightwards(layout["scene"]["camera"]["eye"])[0] > 0
    assert views["Left"]["x"] < 0 < views["Right"]["x"]
    assert views["Back"]["y"] < 0 < views["Front"]["y"]


def test_sulci_are_darker_than_gyri():
    depth = template.sulcal_depth("lh")
    darkness = scene.solid(template.surface("pial", "lh"), depth)["intensity"]
    assert darkness[depth > 0.5].mean() > 1.5 * darkness[depth < -0.5].mean()
