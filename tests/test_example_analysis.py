"""The analysis in docs/example, added as its two folders and nothing else, works everywhere."""

import re
import sys
from pathlib import Path

import pandas as pd
import pytest
from django.urls import reverse

import sylvian
import sylvian.pipelines
import sylvian_frontend.results
from sylvian.io.result_tables import read_result_table, write_result_table
from sylvian.pipelines.demos import demo_studies
from sylvian.recipes.reference import reference_page
from sylvian.references import bibtex_of
from sylvian_frontend.cli import main
from sylvian_platform.models import Analysis
from tests.support.jobs import import_files, run_jobs
from tests.support.pages import Page, url
from tests.support.sharing import as_text, harvest, share

DOCS = Path(__file__).resolve().parents[1] / "docs"
FIGURE = "Change in each condition"


@pytest.fixture(scope="module", autouse=True)
def added():
    with pytest.MonkeyPatch.context() as patch:
        for package in (sylvian.pipelines, sylvian_frontend.results):
            folder = DOCS / "example" / package.__name__.rpartition(".")[2]
            patch.setattr(package, "__path__", [*package.__path__, str(folder)])
        yield
    for name in [name for name in sys.modules if ".band_power" in name]:
        del sys.modules[name]


@pytest.fixture(scope="module")
def data(added, tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulated")
    settings = ["--subjects", "3", "--option", "decibels=-3"]
    assert main(["simulate", "band-power", "--out", str(folder), *settings]) == 0
    for path in folder.glob("sub-01*"):  # a label that a leak would show
        path.rename(folder / path.name.replace("01", "Quillon"))
    return folder


def test_the_command_finds_what_was_planted_and_writes_a_report(data, tmp_path):
    places = ["--data", str(data), "--out", str(tmp_path / "out")]
    assert main(["run", str(data / "recipe.yaml"), *places, "--jobs", "1"]) == 0
    result = sylvian.load_result(tmp_path / "out")
    assert result.table("power")["change"].tolist() == pytest.approx([-3] * 3, abs=0.3)
    assert "@article{Pfurtscheller1999" in bibtex_of(result.methods)
    assert "power changed by" in result._repr_html_()
    report = as_text("report.html", (result.path / "report.html").read_bytes())
    assert FIGURE in report and result.summary["headline"] in report


@pytest.mark.parametrize(
    ("option", "message"),
    [("decibel=1", "Did you mean 'decibels'?"), ("decibels=loud", "valid number")],
)
def test_a_simulators_option_is_checked(option, message, tmp_path, capsys):
    assert main(["simulate", "band-power", "--out", str(tmp_path), "--option", option]) == 2
    assert message in capsys.readouterr().err


def test_its_own_columns_of_labels_can_stay_text(tmp_path):
    write_result_table(pd.DataFrame({"cue_label": ["01"], "cues": [1]}), tmp_path / "own.tsv")
    assert read_result_table(tmp_path / "own.tsv").to_numpy().tolist() == [["01", 1]]


def test_it_has_reference_keys_and_the_last_demo():
    assert "Of the stretches before and after." in reference_page()
    assert list(demo_studies())[-1] == "band-power"


def test_from_the_form_to_a_checked_and_shared_result(
    data, study, owner, client, client_of, api_of, no_children
):
    import_files(study, owner, {path.name: path for path in data.glob("*.fif")})
    browser, api, address = client_of(owner), api_of(owner), url("analysis-new", study)
    assert "Band power" in Page(browser.get(address)).text
    fields = Page(browser.get(f"{address}?analysis=band-power")).fields
    assert browser.post(address, fields | {"recipe.seconds": ["0.8"]}).status_code == 302
    run_jobs()
    first = study.analyses.get()
    assert (first.state, first.recipe["seconds"]) == ("done", 0.8)
    assert FIGURE in harvest(browser, url("result", first))["?"]

    recipe = {"analysis": "band-power", "seconds": 0.8, "band": [20, 30]}
    other = api("POST", f"/studies/{study.pk}/analyses", {"recipe": recipe}).json()["id"]
    check = api("POST", f"/analyses/{first.pk}/robustness", {}).json()["id"]
    run_jobs()
    assert b"go\t" in b"".join(api("GET", f"/analyses/{other}/files/tables/tests.tsv"))
    compared = Page(browser.get(reverse("result-compare", args=[first.pk, other])))
    assert sylvian.load_result(first.result_folder).summary["headline"] in compared.text

    checked = Analysis.objects.get(pk=check)
    result = sylvian.load_result(checked.result_folder)
    effects = result.table("robustness_variants")["effect"]
    assert len(effects) == 2 and effects[0] == pytest.approx(result.table("tests")["change"][0])
    shown = "\n".join(harvest(client, share(checked, owner)[1]).values())
    assert FIGURE in shown and "Specification curve" in shown and "Quillon" not in shown


def test_the_guide_quotes_the_example():
    source = "".join(path.read_text("utf-8") for path in (DOCS / "example").rglob("*.py"))
    quoted = re.findall(
        r"```python\n(.*?)```", (DOCS / "adding-an-analysis.md").read_text("utf-8"), re.S
    )
    assert quoted and [each for each in quoted if each not in source] == []
