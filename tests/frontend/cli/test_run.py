import json

import pytest

from sylvian_frontend.cli import main
from tests.support.sensors import RECIPE, write_cohort


def run(folder, recipe, data="data"):
    (folder / "recipe.json").write_text(json.dumps(recipe))
    paths = [str(folder / name) for name in ("recipe.json", data, "out")]
    return main(["run", paths[0], "--data", paths[1], "--out", paths[2], "--jobs", "1"])


def test_prints_progress_and_the_finding(tmp_path, capsys):
    write_cohort(tmp_path / "data")
    assert run(tmp_path, RECIPE) == 0
    printed = capsys.readouterr()
    assert "[7/7] Group statistics" in printed.out
    assert json.loads((tmp_path / "out" / "summary.json").read_text())["headline"] in printed.out
    assert printed.err == ""


@pytest.mark.parametrize(
    ("keys", "data", "says"),
    [({"sead": 1}, "data", "Did you mean 'seed'"), ({}, "absent", "absent")],
)
def test_bad_input_exits_with_2_and_one_message(tmp_path, capsys, keys, data, says):
    write_cohort(tmp_path / "data", subjects=1)
    assert run(tmp_path, RECIPE | keys, data) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert says in line
    assert not (tmp_path / "out").exists()
