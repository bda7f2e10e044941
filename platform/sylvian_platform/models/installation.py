"""Which data folder this database belongs to."""

from django.db import models


class Installation(models.Model):
    """The one row. It is read before migrating, so its columns must stay as they are."""

    identity = models.CharField(max_length=64, primary_key=True)  # the folder's note of that name
    folder = models.TextField()  # where the server last found it
    version = models.CharField(max_length=50)  # the server's

    def __str__(self) -> str:
        return self.folder
