"""The list on the Data page: its tabs, filters, order and page, all taken from the URL."""

from dataclasses import asdict, replace
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, QuerySet
from django.http import QueryDict

from sylvian.engine.plan import natural_order
from sylvian.errors import InputError
from sylvian.io.formats import format_title
from sylvian.io.names import EMPTY_ROOM
from sylvian_platform.models import Recording, Study
from sylvian_platform.services import inventory
from sylvian_platform.services.inventory import FACETS, KINDS, NONE, Query, entries_of, held_by

PER_PAGE = 50
LONGEST_MENU = 500  # beyond it, the search finds a label
STATUSES = {
    "included": "Included",
    "excluded": "Excluded",
    "warnings": "With warnings",
    "unconfirmed": "Labels to confirm",
    "empty-room": "Empty room",
}
_STATUSES_OF = {
    "attachments": ("warnings", "unconfirmed"),
    "tables": ("included", "excluded", "warnings"),
}
ORDERS = {
    "": "By subject",
    "-subject": "By subject, last first",
    "name": "By name",
    "-name": "By name, last first",
    "task": "By task",
    "format": "By format",
    "-size": "Largest first",
    "size": "Smallest first",
    "-created": "Newest first",
    "created": "Oldest first",
}
_TABS = {"recordings": "Recordings", "attachments": "Attachments", "tables": "Connectivity tables"}


def listing_of(study: Study, asked: QueryDict) -> dict[str, Any]:
    try:
        query, error = Query(**{key: asked.get(key, "") for key in asdict(Query())}), ""
    except InputError as refusal:
        query, error = Query(), str(refusal)
    counted = KINDS | {"included": inventory.STATUSES["included"]}
    counts = held_by(study).aggregate(**{key: Count("pk", filter=q) for key, q in counted.items()})
    query = replace(query, kind=query.kind or next(filter(counts.get, KINDS), "recordings"))
    found = query.find(study)
    page = Paginator(found, PER_PAGE).get_page(asked.get("page"))
    shown = Recording.objects.select_related("session__subject").in_bulk([e.id for e in page])
    entries = entries_of(study, list(page))
    tabs = [kind for kind in KINDS if counts[kind] or kind == query.kind] * any(counts.values())
    return {
        "query": query,
        "query_error": error,
        "tabs": [{"kind": kind, "title": _TABS[kind], "count": counts[kind]} for kind in tabs],
        "menus": _menus(query, held_by(study).filter(KINDS[query.kind])),
        "orders": list(ORDERS.items()),
        "filtered": query != Query(kind=query.kind, sort=query.sort),
        "page": page,
        "rows": [(entry, shown[entry.id]) for entry in entries if entry.id in shown],
        "all_ids": " ".join(str(entry.id) for entry in found),
        "n_held": counts[query.kind],
        "n_subjects": len({entry.subject for entry in found} - {"", EMPTY_ROOM}),
        "n_excluded": sum(entry.excluded for entry in found),
        "n_unconfirmed": sum(entry.unconfirmed for entry in found),
        "n_trashed": Recording.objects.filter(study=study).trashed().count(),
        "may_analyse": bool(counts["included"]),
    }


def _menus(query: Query, recordings: QuerySet[Recording]) -> list[dict[str, Any]]:
    """Only those that have something to choose between, or are in use."""
    menus = []
    combinations = list(recordings.order_by().values_list(*FACETS.values()).distinct())
    for place, facet in enumerate(FACETS):
        held = {labels[place] or NONE for labels in combinations}
        if len(held) > LONGEST_MENU:
            held = set()
        chosen = getattr(query, facet)
        if chosen or len(held) > 1:
            titles = {v: format_title(v) if facet == "format" else v for v in held - {NONE}}
            options = sorted(titles.items(), key=lambda option: natural_order(option[1]))
            options += [(NONE, f"No {facet}")] * (NONE in held or chosen == NONE)
            options += [(chosen, chosen)] * (chosen not in ("", NONE, *held))
            menus.append({"name": facet, "chosen": chosen, "options": options})
    offered = {*_STATUSES_OF.get(query.kind, STATUSES), query.status}
    statuses = [(status, title) for status, title in STATUSES.items() if status in offered]
    return [*menus, {"name": "status", "chosen": query.status, "options": statuses}]
