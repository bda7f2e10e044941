"""Differences as the rows of a table, and what they add up to."""

from dataclasses import replace
from typing import Any

from sylvian.errors import counted, joined, list_names
from sylvian.pipelines import get_pipeline
from sylvian.recipes.differences import Difference, plain
from sylvian_frontend.pages.comparing.differences import Differences

_DATA_WORDS = {
    "subjects": "Labels of subjects in only one",
    "sha256": "checksum",
    "options": "reader option",
}


def verdict(found: Differences) -> str:
    parts = {"recipes": found.recipe, "data": found.data, "software versions": found.software}
    differing = [name for name in parts if parts[name]]
    alike = [name for name in parts if not parts[name]]
    if not differing and found.same_computation:
        return "The recipes, data and software versions are the same, and so are the numbers."
    if not differing:
        return (
            "The recipes, data and version numbers are the same, yet the steps were not, so the "
            "numbers may differ. Sylvian's code, an atlas or the order of the files has changed."
        )
    sentence = f"The {joined(differing)} differ."
    if alike:
        sentence += f" The {joined(alike)} are the same."
    if found.same_computation:
        sentence += " No difference reached a step of the analysis, so the numbers are equal."
    elif found.same_but_for_checks:
        sentence += " Apart from the robustness check, the numbers are equal."
    return sentence


def tables(found: Differences, pipeline: str) -> list[tuple[str, list[dict[str, Any]]]]:
    """A title and rows for each part that differs. Recipe keys have their titles from the form."""
    fields = get_pipeline(pipeline).recipe.model_fields
    titles = {key: field.title or key for key, field in fields.items()}
    parts = {
        "Recipe": [
            _row(_briefly(each), [titles.get(each.place[0], each.place[0]), *each.place[1:]])
            for each in found.recipe
            if not _follows_from_another(each, found.recipe)
        ],
        "Data": [
            _row(each, [_DATA_WORDS.get(word, word) for word in each.place]) for each in found.data
        ],
        "Software": [_row(each, list(each.place)) for each in found.software],
    }
    return [(title, rows) for title, rows in parts.items() if rows]


def _follows_from_another(difference: Difference, others: list[Difference]) -> bool:
    """Other components have other signatures, which tell a reader nothing more."""
    *parent, key = difference.place
    return key == "signatures" and any(other.place == (*parent, "remove") for other in others)


def _briefly(difference: Difference) -> Difference:
    """Of a subject's rejected productions, which may be hundreds, those that the other lacks."""
    if difference.place == ("robustness",):  # only one has a check
        check = difference.first or difference.second
        varies = f"varies {'; '.join(check['vary'])}"
        return replace(difference, first=varies, second=varies)
    if difference.place[0] != "rejected_productions" or len(difference.place) != 2:
        return difference

    def only(own: Any, other: Any) -> str:
        stretches = [
            f"{each['start']} to {each['stop']} s" + f" ({each['reason']})" * bool(each["reason"])
            for each in own or []
            if each not in (other or [])
        ]
        count = counted(len(own or []), "stretch", "stretches")
        return f"{count}; only here: {list_names(stretches)}" if stretches else count

    first, second = difference.first, difference.second
    return replace(difference, first=only(first, second), second=only(second, first))


def _row(difference: Difference, words: list[str]) -> dict[str, Any]:
    return {
        "title": words[0],
        "detail": " › ".join(words[1:]),
        "is_order": difference.kind == "order",
        "values": [
            None if difference.kind == "only-second" else plain(difference.first),
            None if difference.kind == "only-first" else plain(difference.second),
        ],
    }
