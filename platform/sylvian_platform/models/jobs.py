"""What all work for a worker has in common. These rows, not the broker, say what is to be done."""

from django.db import models


class State(models.TextChoices):
    WAITING = "waiting"  # for earlier steps, or for files that are still arriving
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


IN_HAND = (State.QUEUED, State.RUNNING)


class Job(models.Model):
    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    error = models.TextField(blank=True)
    progress = models.FloatField(default=0)  # from 0 to 1
    attempts = models.PositiveSmallIntegerField(default=0)
    claim = models.UUIDField(null=True)  # known only to the worker that runs this attempt
    worker = models.UUIDField(null=True)  # the `WorkerProcess` of the latest attempt
    heartbeat = models.DateTimeField(null=True)
    created = models.DateTimeField(auto_now_add=True)
    started = models.DateTimeField(null=True)
    finished = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def active(self) -> bool:
        return self.state in IN_HAND

    @property
    def parent(self) -> models.Model:
        """The record that the outcome changes. It is always locked before the job is."""
        raise NotImplementedError
