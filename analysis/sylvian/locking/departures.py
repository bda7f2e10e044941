"""Each way in which a plan departs from its lock."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from sylvian.engine.plan import Plan, natural_order
from sylvian.locking.records import Commitment, Departure
from sylvian.pipelines import get_pipeline
from sylvian.recipes.by_subject import SUBJECT_KEYS
from sylvian.recipes.differences import Difference, between

_KINDS = {"only-first": "removed", "only-second": "added"}


def without_checks(recipe: Mapping[str, Any]) -> dict[str, Any]:
    checks = get_pipeline(recipe["analysis"]).recipe.checks()
    return {key: value for key, value in recipe.items() if key not in checks}


def departures(commitment: Commitment, plan: Plan) -> list[Departure]:
    fields = get_pipeline(str(plan.recipe["analysis"])).recipe.model_fields
    sides = (_comparable(recipe) for recipe in (commitment.expected, plan.recipe))
    found = []
    for each in _by_subject_key(between((), *sides, ordered=True)):
        first, *rest = each.place
        title = fields[first].title if first in fields else None
        values = {"key": ".".join(each.place), "title": " › ".join([title or first, *rest])}
        values["kind"] = _KINDS.get(each.kind, each.kind)
        found.append(Departure.model_validate(values | {"locked": each.first, "used": each.second}))
    return [*found, *_of_the_data(commitment, plan)]


def _comparable(recipe: Mapping[str, Any]) -> dict[str, Any]:
    """Cleaning steps go by name, so that one changed setting is not a whole other list."""
    values = without_checks(recipe)
    values["exclude_subjects"] = sorted(values.get("exclude_subjects", []), key=natural_order)
    if isinstance(values.get("cleaning"), list):
        seen: Counter[str] = Counter()
        steps = {}
        for step in values["cleaning"]:
            name = step["step"]
            seen[name] += 1
            settings = {key: value for key, value in step.items() if key != "step"}
            steps[name if seen[name] == 1 else f"{name} {seen[name]}"] = settings
        values["cleaning"] = steps
    return values


def _by_subject_key(found: Iterator[Difference]) -> Iterator[Difference]:
    """A key that is given by subject is one difference, and no label is part of its place."""
    places = [tuple(key.split(".")) for key in SUBJECT_KEYS]
    gathered: dict[tuple[str, ...], Difference] = {}
    for each in found:
        place = next((own for own in places if each.place[: len(own)] == own), None)
        if place is None or (each.place == place and each.kind != "order"):
            yield each
        elif each.place != place:
            whole = gathered.setdefault(place, Difference(place, "value", {}, {}))
            inner = ".".join(each.place[len(place) :])
            if each.kind != "only-second":
                whole.first[inner] = each.first
            if each.kind != "only-first":
                whole.second[inner] = each.second
    yield from gathered.values()


def _of_the_data(commitment: Commitment, plan: Plan) -> Iterator[Departure]:
    """Choices that change the numbers, though no recipe key holds them."""
    counts = {
        ("not_chosen", "Recordings or tables not chosen"): plan.left_out.not_chosen,
        ("excluded", "Recordings or tables excluded"): plan.left_out.excluded,
        ("deleted", "Files deleted since the lock"): (
            commitment.history.files_deleted if commitment.history else 0
        ),
        ("marked", "Recordings with channels or times marked by hand"): sum(
            any(source.marks.model_dump().values()) for source in plan.inputs
        ),
    }
    for (key, title), count in counts.items():
        if count:
            yield Departure(key=f"data.{key}", title=title, kind="value", locked=0, used=count)
