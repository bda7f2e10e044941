"""The worker processes, as they report themselves."""

import uuid
from datetime import timedelta

from django.db import models
from django.db.models.functions import Now

SILENT_AFTER = timedelta(seconds=20)


class WorkerProcesses(models.QuerySet["WorkerProcess"]):
    def alive(self) -> "WorkerProcesses":
        return self.filter(seen__gte=Now() - SILENT_AFTER)


class WorkerProcess(models.Model):
    """One lane's worker on one machine. A job names its id in `worker`."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    host = models.CharField(max_length=255)
    machine = models.CharField(max_length=255, default="")  # the same for its containers
    pid = models.PositiveIntegerField()
    lane = models.CharField(max_length=20)
    slots = models.PositiveSmallIntegerField()  # jobs at once
    memory = models.PositiveBigIntegerField()  # bytes that the steps on its host may take together
    machine_memory = models.PositiveBigIntegerField(default=0)  # and those on its machine
    version = models.CharField(max_length=50)
    started = models.DateTimeField()
    seen = models.DateTimeField()  # by the database's clock

    objects = WorkerProcesses.as_manager()

    class Meta:
        ordering = ["host", "lane", "started"]

    def __str__(self) -> str:
        return f"{self.lane} worker on {self.host}"
