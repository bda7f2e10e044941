"""Having heads fitted for the coregistration page, and how well they fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from pydantic import BaseModel

from sylvian.engine.plan import natural_order
from sylvian.sources.alignment import Coregistration, Method, Placement, adjust
from sylvian_platform.broker import Lane, wake
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Scene, State, Study
from sylvian_platform.services.heads import Head, heads_of
from sylvian_platform.services.locks import lock

_AFRESH: dict[str, Any] = {"state": State.QUEUED, "error": "", "progress": 0, "attempts": 0}
_AFRESH["heartbeat"] = Now()  # since when it has waited
_EMPTY = ("claim", "coregistration_json", "fit_json")


class Fit(BaseModel):
    """A `Placement` without its points."""

    method: Method
    scale: float
    error: float | None
    n_points: int
    limit: float
    warnings: list[str]
    problems: list[str]

    @classmethod
    def of(cls, fitted: Coregistration, placement: Placement) -> "Fit":
        return cls(method=fitted.method, **dict(placement))

    @property
    def is_poor(self) -> bool:
        return (self.error or 0) > self.limit


@dataclass(frozen=True)
class Standing:
    head: Head
    scene: Scene | None  # None if there is nothing to fit

    @property
    def state(self) -> str:
        return self.scene.state if self.scene else "missing"

    @property
    def revision(self) -> str:
        """Changes with the data, and with the saved adjustment."""
        newest = self.head.adjustments[0].row.pk if self.head.adjustments else 0
        return f"{self.head.key[:12]}-{newest}"

    @cached_property
    def coregistration(self) -> Coregistration:
        whose = f"The head of subject {self.head.subject}"
        if self.scene is None:
            raise Conflict(" ".join([f"{whose} cannot be placed.", *self.head.missing]))
        if self.state == State.FAILED:
            raise Conflict(f"{whose} could not be placed. {self.scene.error}")
        done = Scene.objects.filter(pk=self.scene.pk, key=self.head.key, state=State.DONE)
        if not (text := done.values_list("coregistration_json", flat=True).first()):
            raise Conflict(f"{whose} is still being placed. Try again in a moment.")
        return Coregistration.model_validate_json(text)

    @cached_property
    def automatic(self) -> Fit | None:
        is_done = self.scene and self.state == State.DONE
        return Fit.model_validate_json(self.scene.fit_json) if self.scene and is_done else None

    @cached_property
    def fit(self) -> Fit | None:
        """What an analysis gets."""
        if not (self.automatic and self.head.saved):
            return self.automatic
        return Fit.of(self.coregistration, adjust(self.coregistration, self.head.adjustment))

    @property
    def concern(self) -> int:
        """3 stops an analysis, 2 is a poor fit or a lost adjustment, and 1 any other doubt."""
        fit = self.fit
        if self.state in ("missing", State.FAILED) or (fit and fit.problems):
            return 3
        if self.head.stale or (fit and fit.is_poor):
            return 2
        return int(bool(self.head.missing or (fit and fit.warnings)))


def standing_of(head: Head, *, waiting: bool = False) -> Standing:
    """Queues the fit if need be. With someone `waiting`, it goes before the other subjects'."""
    [standing] = standings_of(head.subject.study, [head])
    if waiting and standing.scene and standing.scene.active:
        Scene.objects.filter(pk=standing.scene.pk).update(awaited=Now())
    return standing


def rank_heads(study: Study) -> list[Standing]:
    """Worst first, and excluded subjects last. Queues the fits that are lacking."""

    def badness(each: Standing) -> tuple[bool, int, float]:
        share = (each.fit.error or 0) / each.fit.limit if each.fit else 0
        return not each.head.subject.exclusion, each.concern, share

    subjects = sorted(study.subjects.participants(), key=lambda each: natural_order(each.label))
    return sorted(standings_of(study, heads_of(study, subjects)), key=badness, reverse=True)


def standings_of(study: Study, heads: Sequence[Head]) -> list[Standing]:
    def lacking(found: list[Standing]) -> list[Head]:
        return [each.head for each in found if each.head.inputs and not each.scene]

    found = _standings(study, heads)
    if not lacking(found):  # as most pages find, and then take no lock
        return found
    with transaction.atomic():
        lock(study)
        kept = set(study.subjects.values_list("pk", flat=True))
        scenes = [
            Scene(
                study=study,
                subject=head.subject,
                sensors=head.sensors,
                anatomy=head.anatomy,
                key=head.key,
                **_AFRESH,
            )
            for head in lacking(_standings(study, heads))
            if head.subject.pk in kept
        ]
        # A worker that is at an older version loses its claim, and stops.
        Scene.objects.bulk_create(
            scenes,
            update_conflicts=True,
            unique_fields=["subject", "sensors", "anatomy"],
            update_fields=["key", *_AFRESH, *_EMPTY],
        )
        wake(Lane.IMPORTS)
    return _standings(study, heads)


def retry_scenes(study: Study) -> None:
    failed = Scene.objects.filter(study=study, state=State.FAILED)
    wake(Lane.IMPORTS, min(failed.update(**_AFRESH), 1))


def in_line() -> QuerySet[Scene]:
    queued = Scene.objects.filter(state=State.QUEUED)
    return queued.order_by(F("awaited").desc(nulls_last=True), "pk")


def _standings(study: Study, heads: Sequence[Head]) -> list[Standing]:
    scenes = Scene.objects.filter(study=study, subject__in=[head.subject for head in heads])
    found = {(each.subject_id, each.key): each for each in scenes.defer("coregistration_json")}
    return [
        Standing(head, found.get((head.subject.pk, head.key)) if head.inputs else None)
        for head in heads
    ]
