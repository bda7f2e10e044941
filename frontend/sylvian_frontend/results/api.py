"""Routes for the figures of a result."""

import io
from typing import TYPE_CHECKING, Any, Literal

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.http import urlencode
from ninja import Field, Query, Router, Schema

from sylvian.errors import InputError
from sylvian.io.spreadsheets import XLSX
from sylvian_platform.api.answers import file_of
from sylvian_platform.api.downloads import attachment, finished
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Analysis

if TYPE_CHECKING:  # Dash and pandas would slow every start
    from sylvian_frontend.results.catalogue import Catalogue

router = Router()

Format = Literal["tsv", "xlsx", "json"]
_CONTENT_TYPES = {"tsv": "text/tab-separated-values", "xlsx": XLSX, "json": "application/json"}


class View(Schema):
    view: str = Field(
        "",
        max_length=4000,
        description="The query of the result page's address, such as "
        "`condition=viewing&window.before=0.25,0.4`. Default: the page as it opens.",
        examples=[""],
    )


class Choice(Schema):
    name: str
    value: str
    options: list[str]


class ViewInFull(Schema):
    view: str = Field(description="The shortest query that gives this view.")
    finding: str
    choices: list[Choice]
    windows: dict[str, tuple[float, float]]
    exploratory: bool = Field(description="Whether the windows are not the recipe's.")


class FigureInBrief(Schema):
    name: str
    kind: Literal["figure", "table"]
    section: str
    title: str
    caption: str
    exploratory: bool
    files: dict[str, str] = Field(description="The address of each format that it comes in.")


@router.get("/analyses/{int:analysis_id}/view", response=ViewInFull)
def result_view(request: HttpRequest, analysis_id: int, asked: Query[View]) -> dict[str, Any]:
    """Get the finding of one view of a result, and the choices that lead to other views."""
    shown = _catalogue(finished(request, analysis_id), asked)
    return {
        "view": shown.query,
        "finding": shown.view.finding(shown.state),
        "choices": shown.choices(),
        "windows": shown.state.windows,
        "exploratory": shown.state.exploratory,
    }


@router.get("/analyses/{int:analysis_id}/figures", response=list[FigureInBrief])
def list_figures(
    request: HttpRequest,
    response: HttpResponse,
    analysis_id: int,
    asked: Query[View],
    page: Query[Page],
) -> list[dict[str, Any]]:
    """List the figures and tables of one view of a result, in the page's order."""
    shown = _catalogue(finished(request, analysis_id), asked)
    query = f"?{urlencode({'view': shown.query})}" if shown.query else ""
    return [
        entry.described()
        | {
            "files": {
                format: reverse("api:figure_file", args=[analysis_id, entry.name, format]) + query
                for format in entry.formats
            }
        }
        for entry in page.of(list(shown.entries()), request, response)
    ]


@router.get(
    "/analyses/{int:analysis_id}/figures/{name}/{format}",
    openapi_extra=file_of(*_CONTENT_TYPES.values()),
)
def figure_file(
    request: HttpRequest, analysis_id: int, name: str, format: Format, asked: Query[View]
) -> FileResponse:
    """Get the numbers of a figure or a table as `tsv` or `xlsx`, or a figure as Plotly `json`.

    The JSON is the figure just as the page exports it, and Plotly turns it into SVG or PNG.
    """
    analysis = finished(request, analysis_id)
    entry = next((e for e in _catalogue(analysis, asked).entries() if e.name == name), None)
    if entry is None:
        raise Http404
    if format not in entry.formats:
        raise InputError(f"{name} is a table, so it comes as {' or '.join(entry.formats)}.")
    file = io.BytesIO(entry.file(format))
    return attachment(request, analysis, file, f"{entry.filename}.{format}", _CONTENT_TYPES[format])


def _catalogue(analysis: Analysis, asked: View) -> "Catalogue":
    from sylvian_frontend.results import catalogue, mount

    return catalogue.read(mount.loaded_view(analysis.result_folder), asked.view)
