"""The built-in atlas of gyri. FreeSurfer's aparc only measures it: never tune landmarks to it."""

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from sylvian.sources import template
from sylvian.sources.gyri import GYRI, gyrus_of_vertices
from sylvian.sources.labels import read_labels

pytestmark = pytest.mark.parametrize("side", ["lh", "rh"])

# As measured, in percent, and as docs/validation.md sums up. For a group of gyri: how many of
# aparc's vertices are found, and how many of those named so are right.
SAME_NAME = {"lh": 87, "rh": 88}
FOUND_AND_RIGHT = {
    "superiortemporal transversetemporal": {"lh": (92, 92), "rh": (95, 85)},
    "precentral postcentral": {"lh": (97, 95), "rh": (95, 93)},
    "middletemporal": {"lh": (94, 92), "rh": (91, 94)},
    "parsopercularis parstriangularis parsorbitalis": {"lh": (94, 95), "rh": (97, 96)},
    "caudalmiddlefrontal rostralmiddlefrontal": {"lh": (85, 98), "rh": (87, 98)},
    "supramarginal": {"lh": (73, 99), "rh": (84, 95)},
}


def test_every_gyrus_is_one_patch(side):
    gyri, edges = gyrus_of_vertices(side), template.cortex(side).edges
    start, end = edges[gyri[edges[:, 0]] == gyri[edges[:, 1]]].T
    patches, _ = connected_components(csr_array((np.ones(len(start)), (start, end))))
    assert patches == len(set(gyri)) == len(GYRI)


def test_the_central_gyri_meet_deep_in_their_sulcus(side):
    names, edges = np.array(GYRI)[gyrus_of_vertices(side)], template.cortex(side).edges
    border = edges[(names[edges] == ["precentral", "postcentral"]).all(axis=1)]
    depth = template.sulcal_depth(side)
    central = depth[np.isin(names, ["precentral", "postcentral"])]
    assert np.median(depth[border]) > np.quantile(central, 0.75)


def test_agreement_with_freesurfer_on_exposed_vertices_is_as_documented(shared_data, side):
    labels = read_labels(shared_data / f"fsaverage-aparc/label/{side}.aparc.annot", "")
    aparc = np.full(10_242, "unknown", object)
    for name in GYRI:
        aparc[labels[name]] = name
    exposed = template.sulcal_depth(side) < 0
    ours, theirs = np.array(GYRI)[gyrus_of_vertices(side)][exposed], aparc[exposed]
    same = (ours == theirs)[theirs != "unknown"]  # no electrode is named on the medial wall
    assert 100 * same.mean() == pytest.approx(SAME_NAME[side], abs=0.5)
    for group, stated in FOUND_AND_RIGHT.items():
        named, true = np.isin(ours, group.split()), np.isin(theirs, group.split())
        measured = 100 * named[true].mean(), 100 * true[named].mean()
        assert measured == pytest.approx(stated[side], abs=1), group
