"""Recipes that a lab keeps for use in any study."""

from django.db import models

from sylvian_platform.models.accounts import User


class Preset(models.Model):
    name = models.CharField(max_length=200)
    pipeline = models.CharField(max_length=100)  # the recipe's `analysis`
    recipe_json = models.TextField()  # text, because the order of its keys matters
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name
