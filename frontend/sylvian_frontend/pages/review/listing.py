"""Which recordings and attachments the label editor shows, by the state in its URL."""

from collections.abc import Mapping
from typing import Any

from django.core.paginator import Paginator
from django.http import QueryDict

from sylvian.engine.plan import natural_order
from sylvian.io.formats import UNLABELLED, format_title
from sylvian_platform.services.labelled import LABELS, Labelled, labelled_alike

ROWS = 250  # a page; each sends up to eight fields, and Django takes 10,000


def listing(
    labelled: Mapping[int, Labelled], paths: Mapping[int, str], query: QueryDict
) -> dict[str, Any]:
    """`paths` has those in question. `page` lists the ids that pass the filter."""
    alike = {pk for group in labelled_alike(labelled) for pk in group}
    ids = [pk for pk in paths if pk in labelled]
    views = {
        "": ("All", ids),
        "unconfirmed": ("To confirm", [pk for pk in ids if labelled[pk].unconfirmed]),
        "alike": ("With the same labels", [pk for pk in ids if pk in alike]),
    }
    for format in sorted({labelled[pk].format for pk in ids}):
        views[format] = (format_title(format), [pk for pk in ids if labelled[pk].format == format])
    show = query.get("show", "") if query.get("show") in views else ""
    words = query.get("q", "").casefold().split()

    def fits(pk: int) -> bool:
        text = " ".join([paths[pk], *(getattr(labelled[pk], label) for label in LABELS)]).casefold()
        return all(word in text for word in words)

    def place(pk: int) -> tuple[object, ...]:
        """Not by label, so that rows stay where they are when they are saved."""
        each = labelled[pk]
        return not each.has_signals, each.format in UNLABELLED, natural_order(paths[pk]), pk

    passing = sorted(filter(fits, views[show][1]), key=place)
    return {
        "page": Paginator(passing, ROWS).get_page(query.get("page")),
        "n_all": len(ids),
        "n_unconfirmed": len(views["unconfirmed"][1]),
        "views": [
            (key, title, len(own)) for key, (title, own) in views.items() if own or key == show
        ],
        "show": show,
        "q": query.get("q", ""),
    }


def ids_in(query: QueryDict, name: str = "ids") -> list[int]:
    texts = (text for text in query.getlist(name) if text.isdecimal() and len(text) < 19)
    return list(dict.fromkeys(map(int, texts)))
