"""What a form or link selects, and where to go back to afterwards."""

import re
from collections.abc import Iterable

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpRequest, QueryDict
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme, urlencode

from sylvian_platform.models import Study
from sylvian_platform.services.selections import Selection

_FIELDS = {"recordings": "ids", "sessions": "sessions", "subjects": "subjects"}


def selection_in(request: HttpRequest) -> Selection:
    """A field may hold several ids with spaces between them, as "Select all" does."""
    chosen = {name: " ".join(_given(request).getlist(key)).split() for name, key in _FIELDS.items()}
    if not all(re.fullmatch("[0-9]{1,18}", pk) for ids in chosen.values() for pk in ids):
        raise BadRequest
    return Selection(**{name: list(dict.fromkeys(map(int, ids))) for name, ids in chosen.items()})


def way_back(request: HttpRequest, study: Study, otherwise: str = "data") -> str:
    back = _given(request).get("back", "")
    here = re.fullmatch(r"/[!-~]*", back) and url_has_allowed_host_and_scheme(back, None)
    return back if here else reverse(otherwise, args=[study.pk])


def address_for(name: str, study: Study, selection: Selection, back: str) -> str:
    fields = {key: " ".join(map(str, getattr(selection, own))) for own, key in _FIELDS.items()}
    query = {key: ids for key, ids in fields.items() if ids} | {"back": back}
    return f"{reverse(name, args=[study.pk])}?{urlencode(query)}"


def report(request: HttpRequest, done: str, notes: Iterable[str] = ()) -> None:
    messages.success(request, done)
    if notes := list(notes):
        rest = [f"And {len(notes) - 10} more."] if notes[10:] else []
        messages.warning(request, "\n".join([*notes[:10], *rest]))


def _given(request: HttpRequest) -> QueryDict:
    return request.POST if request.method == "POST" else request.GET
