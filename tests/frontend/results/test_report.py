import io
import re
import subprocess
import sys
from dataclasses import replace
from html import escape
from shutil import copytree

import pandas as pd
import pytest

from sylvian.io.result_tables import write_result_table
from sylvian_frontend.results import report
from sylvian_frontend.results.definition import open_view
from tests.support.result_views import unpack


@pytest.fixture
def copy(planted, tmp_path):
    return replace(planted, path=copytree(planted.path, tmp_path / "result"))


def text_of(result):
    return (result.path / "report.html").read_text(encoding="utf-8")


def downloads(result):
    packed = re.findall(r'<figure [^>]*data-packed="([^"]+)"', text_of(result))
    return {content["filename"]: content for content in map(unpack, packed)}


def test_it_holds_every_finding_and_plotly_once(planted):
    page, files = text_of(planted), downloads(planted)
    for finding in planted.summary["findings"]:
        assert escape(finding["sentence"]) in page
        picks = f"{finding['condition']}_alpha_{finding['connection']}_simulated"
        assert {f"lateralization-index_{picks}", f"window-tests_{picks}"} <= files.keys()
    assert page.count("* plotly.js v") == 1
    assert "passed through the logistic function" in page


def test_it_says_when_it_was_made_for_whom_and_how_to_read_it(planted):
    made = planted.provenance["created"]
    assert f"8 subjects · made on {made[:10]} at {made[11:16]} UTC" in text_of(planted)
    assert text_of(planted).count("(LI) is negative to the left") == 1


def test_warnings_are_shown(bare):
    assert escape(bare.summary["warnings"][0]) in text_of(bare)


def test_only_simulated_downloads_say_that_they_are(planted, bare):
    for result, simulated in ((planted, True), (bare, False)):
        for name, content in downloads(result).items():
            table = pd.read_csv(io.StringIO(content["table"]), sep="\t")
            assert ("simulated" in name) == ("simulated" in table) == simulated
            if "heading" in content:
                assert ("Simulated data." in content["heading"]) == simulated


@pytest.mark.parametrize(("limit", "main_figures"), [(4, 4), (3, 1)])
def test_a_large_result_is_abridged_and_says_so(copy, monkeypatch, limit, main_figures):
    monkeypatch.setattr(report, "_FULL_CHAPTERS", 2)
    monkeypatch.setattr(report, "_ILLUSTRATED_CHAPTERS", limit)
    report.write_report(copy)
    names = [name.split("_")[0] for name in downloads(copy)]
    assert (names.count("lateralization-index"), names.count("dpli")) == (main_figures, 1)
    assert "the first one only" in text_of(copy)
    assert all(escape(finding["sentence"]) in text_of(copy) for finding in copy.summary["findings"])


def test_quality_tables_are_rounded_for_reading(copy):
    heads = pd.DataFrame({"subject": ["01"], "fit_error_mm": [2.345], "head_shift_mm": [None]})
    write_result_table(heads, copy.path / "tables" / "head_models.tsv")
    shown = open_view(copy).appendices()[0].blocks[0].shown
    assert shown.to_dict("records") == [
        {"Subject": "01", "Fit error (mm)": "2.3", "Head shift (mm)": "–"}
    ]


def test_a_long_quality_table_shows_its_worst_rows(copy):
    signals = pd.DataFrame({"subject": "01", "peak_correlation": [0.9] * 200 + [0.1]})
    write_result_table(signals, copy.path / "tables" / "region_signals.tsv")
    table = open_view(copy).appendices()[0].blocks[0]
    assert (len(table.shown), len(table.table), table.shown.iloc[0, 1]) == (100, 201, "0.10")


def test_it_is_written_without_django(copy):
    script = (
        "import sys, sylvian; from sylvian_frontend.results.report import write_report;"
        "write_report(sylvian.load_result(sys.argv[1])); assert 'django' not in sys.modules"
    )
    before = downloads(copy)
    (copy.path / "report.html").unlink()
    subprocess.run([sys.executable, "-c", script, copy.path], check=True)
    assert downloads(copy) == before
