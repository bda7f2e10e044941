"""With markup and a formula in everything that people type, every route keeps it as text."""

import csv
import io
import re
import shutil

import openpyxl
import pytest

from sylvian_platform import models
from tests.access.lab import routes
from tests.access.rules import DASH_GATES, LINK_HOLDER, PUBLIC, RULES
from tests.support.result_views import planted_table, result_of
from tests.support.sharing import content_of

pytestmark = [pytest.mark.django_db, pytest.mark.slow]

HOSTILE = """=1+1 "'></script><blink>{{7}}&amp;"""
ONE_FILE_NAME = (
    r"""(inline|attachment)(; filename="([^"\\]|\\.)*"|; filename\*=utf-8''[\w%.~/-]*)?"""
)
TYPED = {
    models.Study: ["name"],
    models.Analysis: ["name", "error"],
    models.Step: ["error", "log"],
    models.Comment: ["text", "view"],
    models.ShareLink: ["label"],
    models.Preset: ["name"],
    models.ApiToken: ["name"],
    models.Activity: ["text"],
    models.Notice: ["text"],
    models.Recording: ["name", "task", "exclusion"],
    models.Subject: ["notes"],
    models.Upload: ["message"],
}


def fill_with_hostile_text(lab, folder):
    for model, fields in TYPED.items():
        assert model.objects.update(**dict.fromkeys(fields, HOSTILE)), model
    table = planted_table(["01", "02", HOSTILE], [HOSTILE], fine=())
    result = result_of(table, folder, windows={HOSTILE: [0.1, 0.3], "@after": [0.4, 0.6]})
    for analysis in lab.study.analyses.filter(state="done"):
        shutil.rmtree(analysis.result_folder)
        shutil.copytree(result.path, analysis.result_folder)


def served(lab):
    """Each route's name, with each answer that it gives to a GET."""
    files = {
        "shared-file": ("methods.md", ["report.html", "tables.xlsx", "tables/window_tests.tsv"]),
        "result_file": ("summary.json", ["report.html", "tables/connectivity.tsv"]),
        "figure_file": ("/json", ["/tsv", "/xlsx"]),
    }
    for route in routes():
        rule = RULES[route[0]].get("GET", PUBLIC)
        if rule is PUBLIC:
            continue
        caller = "holder" if rule is LINK_HOLDER else "owner"
        paths = [request.path for request in lab.requests(caller, route, "GET")]
        usual, others = files.get(route[0], ("", []))
        paths += [path.replace(usual, other) for path in paths if usual in path for other in others]
        for path in paths:
            if (answer := lab.client(caller).get(path)).status_code == 200:
                yield route[0], answer
            assert answer.status_code != 500, path


def test_no_route_lets_text_become_markup_a_formula_or_a_header(lab, tmp_path):
    lab.hand_over("owner")
    fill_with_hostile_text(lab, tmp_path)
    shown = {"page": set(), "tsv": set(), "xlsx": set()}
    for name, answer in served(lab):
        kind, content = answer["Content-Type"], content_of(answer)
        assert answer["X-Content-Type-Options"] == "nosniff"
        assert re.fullmatch(ONE_FILE_NAME, answer.get("Content-Disposition", "inline")), name
        if "html" in kind:
            assert b"<blink" not in content, name
            shown["page"] |= {name} if b"&lt;blink&gt;" in content else set()
        elif "tab-separated" in kind:
            rows = csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter="\t")
            cells = {cell for row in rows for cell in row}
            assert not any(cell.startswith(("=", "@")) for cell in cells), name
            shown["tsv"] |= {name} if f"'{HOSTILE}" in cells else set()
        elif "spreadsheetml" in kind:
            sheets = openpyxl.load_workbook(io.BytesIO(content))
            cells = [cell for sheet in sheets for row in sheet for cell in row]
            assert not any(cell.data_type == "f" for cell in cells), name
            shown["xlsx"] |= {name} if any(cell.value == HOSTILE for cell in cells) else set()
    # It did reach them, so their silence means something.
    pages = "result result-compare result-comments result-share shared activity notices presets"
    assert shown["page"] >= {*pages.split(), "account-tokens", "result_file", "shared-file"}
    assert shown["tsv"] >= {"activity_table", "subjects_table", "figure_file", "shared-file"}
    assert shown["xlsx"] == {"result_workbook", "figure_file", "shared-file", *DASH_GATES}
