"""Recipes that a lab keeps for use in any study."""

import json
from typing import Any

from django.db import models
from django.db.models.functions import Lower

from sylvian_platform.models.accounts import User


class Preset(models.Model):
    name = models.CharField(max_length=200)
    pipeline = models.CharField(max_length=100)  # the recipe's `analysis`
    recipe_json = models.TextField()  # text, because the order of its keys matters
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = [Lower("name")]
        constraints = [models.UniqueConstraint(Lower("name"), name="distinct_preset_names")]

    def __str__(self) -> str:
        return self.name

    @property
    def recipe(self) -> dict[str, Any]:
        """As it was saved, with its format `version`. Another Sylvian may have written it."""
        return json.loads(self.recipe_json)
