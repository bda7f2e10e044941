"""Recipes that a study has committed to in advance."""

from functools import cached_property
from typing import Any, NoReturn

from django.db import models

from sylvian.locking.records import Lock
from sylvian_platform.models.accounts import User
from sylvian_platform.models.studies import Study


class LockedRecipe(models.Model):
    """It is never edited or deleted. Withdrawing it is the one change, and leaves it in view."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="locked_recipes")
    pipeline = models.CharField(max_length=100)  # the recipe's `analysis`
    lock_json = models.TextField()  # the lock file, word for word
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    withdrawn = models.DateTimeField(null=True)
    withdrawn_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    withdrawal_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.lock.name

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError("A locked recipe is never edited.")
        super().save(**options)

    def delete(self, *arguments: Any, **options: Any) -> NoReturn:
        raise TypeError("A locked recipe is never deleted.")

    @cached_property
    def lock(self) -> Lock:
        return Lock.model_validate_json(self.lock_json)
