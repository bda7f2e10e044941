"""The list from which recordings are chosen, to apply something to them."""

from django.db.models import QuerySet
from django.http import QueryDict

from sylvian.errors import InputError
from sylvian_frontend.pages.review.listing import ids_in
from sylvian_platform.models import Recording
from sylvian_platform.services.labelled import by_labels
from sylvian_platform.services.selections import pick

MAX_CHOICES = 5000  # each is a field, and Django takes 10,000


def to_choose_from(recordings: QuerySet[Recording]) -> list[Recording]:
    light = recordings.select_related("session__subject").prefetch_related(None)
    return sorted(light.defer("contents_json", "marks"), key=by_labels)


def chosen_in(form: QueryDict, recordings: QuerySet[Recording]) -> list[Recording]:
    light = recordings.prefetch_related(None).defer("contents_json")
    chosen = pick(light, ids_in(form, "selected"), "This cannot be applied to recording")
    if not chosen:
        raise InputError("Choose at least one recording.")
    return chosen
