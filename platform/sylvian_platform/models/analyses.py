"""Analyses and their steps."""

import json
from pathlib import Path
from typing import Any

from django.db import models

from sylvian.engine import sizes
from sylvian.engine.cache import Cache
from sylvian.engine.plan import Plan
from sylvian.engine.steps import serves_variant
from sylvian_platform.data_folder import study_folder
from sylvian_platform.models.accounts import User
from sylvian_platform.models.fields import VerbatimJSONField
from sylvian_platform.models.jobs import IN_HAND, Job, State
from sylvian_platform.models.locked_recipes import LockedRecipe
from sylvian_platform.models.recordings import Recording
from sylvian_platform.models.studies import Study

RESULT_STAGE = sizes.RESULT_STAGE


class AnalysisManager(models.Manager["Analysis"]):
    def get_queryset(self) -> models.QuerySet["Analysis"]:
        return super().get_queryset().defer("plan_json")  # megabytes for a large cohort


class Analysis(models.Model):
    """Its state is never `waiting`: one that waits for a review is `running`, and `paused`."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="analyses")
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    name = models.CharField(max_length=200)
    pipeline = models.CharField(max_length=100)  # the recipe's `analysis`
    # Text, because a JSON column may reorder keys, and their order sets the sign of a contrast.
    recipe_json = models.TextField()  # as it was asked for
    plan_json = models.TextField()  # with the inputs as they were when it was queued
    recordings = models.ManyToManyField(Recording, related_name="analyses")
    warnings = VerbatimJSONField(default=list)
    simulated = models.BooleanField(default=False)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    error = models.TextField(blank=True)
    created = models.DateTimeField(auto_now_add=True)
    started = models.DateTimeField(null=True)
    finished = models.DateTimeField(null=True)
    awaiting_review = models.JSONField(default=list)  # subjects who go on once someone decides
    paused = models.BooleanField(default=False)  # nothing else is left to run until then
    review_announced = models.BooleanField(default=False)
    # The analysis that this one repeats, with other decisions or with a check added.
    revises = models.ForeignKey("self", models.SET_NULL, null=True, related_name="revisions")
    locked_recipe = models.ForeignKey(
        LockedRecipe, models.RESTRICT, null=True, related_name="analyses"
    )
    lock_verdict = VerbatimJSONField(null=True)  # the `LockVerdict` of its result, known early

    objects = AnalysisManager()

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "analyses"
        base_manager_name = "objects"
        indexes = [models.Index(fields=["study", "state", "paused"], name="analyses_by_state")]

    def __str__(self) -> str:
        return self.name

    @property
    def active(self) -> bool:
        return self.state in IN_HAND

    @property
    def recipe(self) -> dict[str, Any]:
        """As it was asked for. `plan.recipe` also has the defaults that come from the data."""
        return json.loads(self.recipe_json)

    @property
    def plan(self) -> Plan:
        return Plan.model_validate_json(self.plan_json)

    @property
    def result_folder(self) -> Path:
        """Complete once the state is `done`."""
        return study_folder(self.study_id) / "results" / str(self.pk)

    @property
    def cache(self) -> Cache:
        return Cache(study_folder(self.study_id) / "cache")


class StepManager(models.Manager["Step"]):
    def get_queryset(self) -> models.QuerySet["Step"]:
        return super().get_queryset().defer("planned_json")


class Step(Job):
    """A step of the plan or, last of all, the writing of the result folder."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="steps")
    position = models.PositiveIntegerField()  # in the plan
    name = models.CharField(max_length=300)
    stage = models.CharField(max_length=100)
    title = models.CharField(max_length=200)
    subject = models.CharField(max_length=200, blank=True)  # empty for a group step
    key = models.CharField(max_length=64, blank=True)  # in the cache
    needs = models.JSONField(default=list)  # names of steps
    waits_for = models.CharField(max_length=300, blank=True)  # one of them that is not done
    planned_json = models.TextField(blank=True)  # its part of the plan, until it is done
    person = models.PositiveBigIntegerField(default=0)  # the id of the user whose turn it takes
    # What the plan expected, then that corrected by earlier steps, then what was seen.
    cost = models.FloatField()  # CPU seconds
    planned_memory = models.PositiveBigIntegerField(default=0)  # bytes
    planned_disk = models.PositiveBigIntegerField(default=0)
    memory = models.PositiveBigIntegerField(default=0)
    disk = models.PositiveBigIntegerField(default=0)
    cpu_seconds = models.FloatField(null=True)
    written = models.PositiveBigIntegerField(null=True)
    peak_memory = models.PositiveBigIntegerField(default=0)  # the most that an attempt was seen at
    cached = models.BooleanField(default=False)  # done without being computed again
    log = models.TextField(blank=True)
    awaits_review = models.BooleanField(default=False)
    # Only for the step that fits an ICA: the fit's id, the recipe's `Ica`, and the plan's
    # `ComponentChoice` if it has one.
    fit = models.CharField(max_length=64, blank=True)
    ica = models.JSONField(null=True)
    choice = models.JSONField(null=True)

    objects = StepManager()

    class Meta:
        ordering = ["id"]  # the order in which workers take those of one analysis
        indexes = [
            models.Index(fields=["analysis", "state", "waits_for"], name="steps_waiting"),
            models.Index(fields=["analysis", "started"], name="turns_of_analyses"),
            models.Index(fields=["person", "started"], name="turns_of_people"),
            models.Index(fields=["key", "state"], name="twin_steps"),
        ]
        constraints = [models.UniqueConstraint(fields=["analysis", "name"], name="distinct_steps")]

    def __str__(self) -> str:
        return self.name

    @property
    def parent(self) -> Analysis:
        return self.analysis

    @property
    def serves_variant(self) -> bool:
        """Whether only a robustness check needs it."""
        return serves_variant(self.name)

    @property
    def full_title(self) -> str:
        return self.title + ", in a variant of the robustness check" * self.serves_variant

    @property
    def seconds(self) -> float | None:
        if self.started and self.finished:
            return (self.finished - self.started).total_seconds()
        return None
