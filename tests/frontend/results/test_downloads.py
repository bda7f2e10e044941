"""What the API gives of a result, and what Chromium saves and prints of its report."""

import io
import json
import re
import zipfile
from urllib.parse import urlencode
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import plotly.io
import pytest

import sylvian
from tests.support.browser import watched_page
from tests.support.result_views import add_anatomy, planted_table, result_of

ROUTES = (
    *("result.zip", "tables.xlsx", "references.bib"),
    *("view", "figures", "figures/lateralization-index/tsv"),
)
KEEP_A_FEW_IN_A_CLOSED_CHAPTER = """() => {
    document.querySelector(".report-chapter > details").open = false;
    for (const figure of document.querySelectorAll(".result-figure")) {
        if (!/^(windows|circle|cortex)/.test(figure.dataset.name)) figure.remove();
    }
}"""


def body(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content)


@pytest.fixture
def analysis(publish, planted):
    return publish(planted)


@pytest.fixture
def get(api_of, viewer, analysis):
    api = api_of(viewer)
    return lambda path, **query: api("GET", f"/analyses/{analysis.pk}/{path}?{urlencode(query)}")


def test_members_get_a_finished_result_and_the_log_notes_it(
    publish, bare, api_of, viewer, outsider
):
    done, running = publish(bare), publish(bare, state="running")
    for route in ROUTES:
        callers = ((viewer, done), (outsider, done), (viewer, running))
        answers = [api_of(user)("GET", f"/analyses/{own.pk}/{route}") for user, own in callers]
        assert [answer.status_code for answer in answers] == [200, 404, 404]
    logged = done.study.activities.filter(user=viewer, analysis=done, action="download")
    assert [entry.text.removeprefix("Downloaded ") for entry in logged][::-1] == [
        *("result.zip.", "tables.xlsx.", "references.bib."),
        "lateralization-index_overt_alpha_premotor-auditory.tsv.",
    ]


def test_the_zip_is_the_result_under_a_safe_name(get, analysis, planted, tmp_path):
    response = get("result.zip")
    name = f"covert-speech_covert-bspeechb_{analysis.pk}_result.zip"
    assert response["Content-Disposition"] == f'attachment; filename="{name}"'
    (tmp_path / name).write_bytes(body(response))
    assert sylvian.load_result(tmp_path / name).table("clusters").equals(planted.table("clusters"))
    assert list(analysis.result_folder.parent.iterdir()) == [analysis.result_folder]
    assert body(get("references.bib")).startswith(b"@article{Benjamini1995,")


def test_a_view_lists_its_figures_and_each_comes_in_its_formats(get, api_of, viewer, planted):
    view = "condition=viewing&window.before=0.1,0.4"
    shown = get("view", view=view).json()
    assert shown["exploratory"] and shown["finding"].startswith("In the viewing condition")
    assert shown["choices"][0] == {
        "name": "condition",
        "value": "viewing",
        "options": ["covert", "viewing"],
    }
    listed = {entry["name"]: entry for entry in get("figures", view=view).json()}
    assert listed["window-tests"]["files"].keys() == {"tsv", "xlsx"}
    assert get("figures", limit=2)["X-Total-Count"] == str(len(listed))

    client = api_of(viewer).client
    files = {
        kind: body(client.get(url)) for kind, url in listed["lateralization-index"]["files"].items()
    }
    table = pd.read_csv(io.BytesIO(files["tsv"]), sep="\t")
    assert table["simulated"].all() and "before 0.1 to 0.4 s" in table["exploratory_windows"][0]
    pd.testing.assert_frame_equal(pd.read_excel(io.BytesIO(files["xlsx"])), table, check_exact=True)
    assert "Exploratory windows" in plotly.io.from_json(files["json"]).layout.title.subtitle.text
    cell = "effect == 'li' and condition == 'viewing' and connection == 'premotor-auditory'"
    means = planted.table("time_tests").query(cell)["mean"].tolist()
    assert json.loads(files["json"])["data"][1]["y"] == means


@pytest.mark.parametrize(
    ("path", "view", "status", "says"),
    [
        ("figures", "condition=viewng", 400, "no condition 'viewng'. Did you mean 'viewing'?"),
        ("figures", "conditon=viewing", 400, "no key 'conditon'. Did you mean 'condition'?"),
        ("view", "window.before=0.4,0.1", 400, "must start"),
        ("view", "\0=%ff&" * 500, 400, "no key"),
        ("figures/window-tests/json", "", 400, "comes as tsv or xlsx"),
        ("figures/windows/svg", "", 400, "'tsv', 'xlsx' or 'json'"),
        ("figures/absent/tsv", "", 404, "Not found"),
    ],
    ids=lambda value: str(value)[:20].replace("\0", ""),
)
def test_what_the_result_lacks_is_refused_and_never_replaced(get, path, view, status, says):
    response = get(path, view=view)
    assert response.status_code == status and says in response.json()["detail"]


@pytest.mark.slow
def test_the_report_saves_all_figures_copies_and_prints(tmp_path, chromium_path):
    label = "=1+1<b>$x$</b>"
    table = planted_table(["01", "02", "03"], [label], ["premotor-auditory"], ["6v-A4"])
    result = add_anatomy(result_of(table, tmp_path, windows={"<i>w</i>": [0.2, 0.4]}))

    with watched_page(chromium_path, permissions=["clipboard-read"]) as page:

        def save(name):
            with page.expect_download() as started:
                page.get_by_role("button", name=name).first.click()
            return io.BytesIO(started.value.path().read_bytes())

        page.context.set_offline(True)
        page.goto((result.path / "report.html").as_uri())
        page.evaluate(KEEP_A_FEW_IN_A_CLOSED_CHAPTER)
        page.wait_for_function("document.documentElement.dataset.figures == 'drawn'")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.locator(".result-plot svg.main-svg:first-child:visible").count() == 3
        assert page.locator("[data-name^=cortex] .result-plot > svg image").count() == 1
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        assert page.locator(".result-figure:visible").count() == 0

        figures = zipfile.ZipFile(save("Download all figures"))
        assert b"@article{Ince2021," in save("Download BibTeX").read()
        page.get_by_role("button", name="Copy the text").click()
        page.get_by_role("button", name="Copied").wait_for()
        copied = page.evaluate("navigator.clipboard.readText()")
        page.locator("[data-name=windows]").evaluate("own => document.body.append(own)")
        book = openpyxl.load_workbook(save("Download Excel: Index in each window"))

    assert copied.startswith("Methods\n\nData from 3 subjects") and "<i>w</i>" in copied
    header, first, *_ = book["Numbers"].values
    assert first[header.index("subject")] == "01" and book["About"]["A3"].value.startswith(label)
    assert figures.testzip() is None and label in figures.read("captions.txt").decode()
    images = [name[4:-4] for name in figures.namelist() if name.endswith(".svg")]
    assert len(images) == 3 and all(re.fullmatch(r"[\w-]+", name) for name in images)
    for name in images:
        svg = ElementTree.fromstring(figures.read(f"svg/{name}.svg"))
        assert label in "".join(svg.itertext())
        assert not svg.findall(".//*[@dy]/*[@dy]"), "two shifts add up outside browsers"
        assert int.from_bytes(figures.read(f"png/{name}.png")[16:20]) == 2040  # its width
        assert figures.read(f"tsv/{name}.tsv")
