"""What members say about a result, and which results they keep at hand."""

from django.db import models

from sylvian_platform.models.accounts import User
from sylvian_platform.models.analyses import Analysis


class Comment(models.Model):
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="comments")
    author = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    text = models.TextField()
    view = models.TextField(blank=True)  # the query of the result page that it was written on
    section = models.CharField(max_length=100, blank=True)  # that was in sight; empty at the top
    created = models.DateTimeField(auto_now_add=True)
    edited = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Comment on {self.analysis}"


class Star(models.Model):
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="stars")
    user = models.ForeignKey(User, models.CASCADE, related_name="stars")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["analysis", "user"], name="one_star_each")]

    def __str__(self) -> str:
        return f"Star of {self.user} on {self.analysis}"
