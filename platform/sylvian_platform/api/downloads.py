"""Routes for a result's downloads."""

from typing import IO

from django.http import FileResponse, Http404, HttpRequest
from ninja import Router

from sylvian.io.spreadsheets import XLSX
from sylvian_platform import access
from sylvian_platform.api.answers import file_of
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Analysis, State
from sylvian_platform.services import downloads
from sylvian_platform.services.results import open_result

router = Router()

ZIP, BIBTEX = "application/zip", "application/x-bibtex"


@router.get("/analyses/{int:analysis_id}/result.zip", openapi_extra=file_of(ZIP))
def result_zip(request: HttpRequest, analysis_id: int) -> FileResponse:
    """Get the whole result as one zip, with its workbook and references.

    `sylvian.load_result` opens it, and `sylvian run` reproduces it.
    """
    analysis = finished(request, analysis_id)
    return attachment(request, analysis, downloads.result_zip(analysis), "result.zip", ZIP)


@router.get("/analyses/{int:analysis_id}/tables.xlsx", openapi_extra=file_of(XLSX))
def result_workbook(request: HttpRequest, analysis_id: int) -> FileResponse:
    """Get a result's tables as one workbook.

    Its first sheet lists them, and names any that has more rows than a sheet holds.
    """
    analysis = finished(request, analysis_id)
    return attachment(request, analysis, downloads.tables_workbook(analysis), "tables.xlsx", XLSX)


@router.get("/analyses/{int:analysis_id}/references.bib", openapi_extra=file_of(BIBTEX))
def result_references(request: HttpRequest, analysis_id: int) -> FileResponse:
    """Get the references of a result's methods text as BibTeX."""
    analysis = finished(request, analysis_id)
    return attachment(request, analysis, downloads.references(analysis), "references.bib", BIBTEX)


def finished(request: HttpRequest, analysis_id: int) -> Analysis:
    """An analysis that is not done has no result, as it has no files."""
    analysis = access.get_analysis(request.user, analysis_id)
    if analysis.state != State.DONE:
        raise Http404
    open_result(analysis)  # which refuses a damaged one
    return analysis


def attachment(
    request: HttpRequest, analysis: Analysis, file: IO[bytes], name: str, content_type: str
) -> FileResponse:
    """Send a file that was made from a result, and note that in the study's log."""
    downloads.record_download(analysis, caller(request), name)
    return FileResponse(
        file,
        as_attachment=True,
        filename=downloads.download_name(analysis, name),
        content_type=content_type,
        headers={"Cache-Control": "private, no-store"},
    )
