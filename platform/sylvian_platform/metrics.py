"""Prometheus metrics. A label is a word from the code or a study's id, never a user's text."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.db.models import Count, F, Q, Sum
from django.db.models.functions import Now
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from ninja.errors import HttpError
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from sylvian_platform import access
from sylvian_platform.api.authentication import authenticate
from sylvian_platform.api.errors import error_response
from sylvian_platform.broker import Lane
from sylvian_platform.models import State, Step, Study
from sylvian_platform.operations import jobs
from sylvian_platform.operations.status import services
from sylvian_platform.request_metrics import REQUEST_METRICS
from sylvian_platform.services.quotas import storages

# Retries and deletions remove rows, so totals could fall. These are gauges over a window instead.
_WINDOW = timedelta(hours=1)
_STEP_SECONDS = (1, 10, 60, 300, 1800, 7200)


@login_not_required
@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    try:
        access.require_operator(authenticate(request))
    except (HttpError, PermissionDenied, Http404) as refusal:
        return error_response(refusal)
    return HttpResponse(generate_latest(_Server()), content_type=CONTENT_TYPE_PLAIN_0_0_4)


class _Server(Collector):
    def collect(self) -> Iterator[Metric]:
        for part in (_jobs, _waits, _steps, _workers, _services, _studies):
            yield from part()
        yield from REQUEST_METRICS.collect()


def _gauge(name: str, meaning: str, labels: str, rows: Iterable[Sequence]) -> Metric:
    """Each row has its labels and then its value. One with no value is left out."""
    gauge = GaugeMetricFamily(f"sylvian_{name}", meaning, labels=labels.split())
    for *own, value in rows:
        if value is not None:
            gauge.add_metric([str(label) for label in own], value)
    return gauge


def _jobs() -> Iterator[Metric]:
    recent = Q(finished__gte=Now() - _WINDOW)
    counts = {
        kind.name: kind.jobs.aggregate(
            **{state: Count("pk", filter=Q(state=state)) for state in State.values},
            failures=Count("pk", filter=recent & Q(state=State.FAILED)),
            retries=Sum(
                F("attempts") - 1,
                filter=(recent | Q(state=State.RUNNING)) & Q(attempts__gt=1),
                default=0,
            ),
        )
        for kind in jobs.KINDS
    }
    by_state = [(kind, state, own[state]) for kind, own in counts.items() for state in State.values]
    yield _gauge("jobs", "Jobs on record.", "kind state", by_state)
    for name, meaning in (("failures", "Jobs that failed"), ("retries", "Further attempts")):
        rows = [(kind, own[name]) for kind, own in counts.items()]
        yield _gauge(f"recent_{name}", f"{meaning} in the last hour.", "kind", rows)


def _waits() -> Iterator[Metric]:
    waits, now = dict.fromkeys(map(str, Lane), 0.0), timezone.now()
    for row in jobs.queue():
        if row.waiting_since:
            waits[row.lane] = max(waits[row.lane], (now - row.waiting_since).total_seconds())
    yield _gauge("oldest_wait_seconds", "The longest wait of a queued job.", "lane", waits.items())


def _steps() -> Iterator[Metric]:
    computed = Step.objects.filter(state=State.DONE, cached=False, finished__gte=Now() - _WINDOW)
    taken: dict[str, list[float]] = {}
    for stage, started, finished in computed.values_list("stage", "started", "finished"):
        if started and finished:
            taken.setdefault(stage, []).append((finished - started).total_seconds())
    within = [
        (stage, bound, sum(each <= float(bound) for each in seconds))
        for stage, seconds in taken.items()
        for bound in (*map(str, _STEP_SECONDS), "+Inf")
    ]
    meaning = "Steps computed in the last hour that took at most `le` seconds."
    yield _gauge("recent_steps", meaning, "stage le", within)
    totals = [(stage, sum(seconds)) for stage, seconds in taken.items()]
    yield _gauge("recent_step_seconds", "The time that those steps took.", "stage", totals)


def _workers() -> Iterator[Metric]:
    found = jobs.workers()
    counts, slots = [], []
    for lane in Lane:
        own = [each for each in found if each.lane == lane]
        alive = [each for each in own if not each.silent]
        busy = sum(each.busy for each in alive)
        free = max(sum(each.slots for each in alive) - busy, 0)
        counts += [(lane, "alive", len(alive)), (lane, "silent", len(own) - len(alive))]
        slots += [(lane, "busy", busy), (lane, "free", free)]
    yield _gauge("workers", "Worker processes.", "lane state", counts)
    yield _gauge("worker_slots", "The slots of workers that are alive.", "lane state", slots)


def _services() -> Iterator[Metric]:
    found = services()
    backup = found.last_backup and found.last_backup.timestamp()
    yield _gauge("broker_up", "Whether the broker answers.", "", [[int(found.broker_answers)]])
    yield _gauge("disk_size_bytes", "The data folder's disk.", "", [[found.disk_size]])
    yield _gauge("disk_free_bytes", "What is free of it.", "", [[found.disk_free]])
    yield _gauge("last_backup_timestamp_seconds", "When the last backup was made.", "", [[backup]])


def _studies() -> Iterator[Metric]:
    found = storages(Study.objects.all())
    parts = [
        (each.study, *part)
        for each in found
        for part in (*each.parts.items(), ("reserved", each.reserved))
    ]
    yield _gauge("study_bytes", "What a study stores.", "study part", parts)
    quotas = [(each.study, each.quota) for each in found]
    yield _gauge("study_quota_bytes", "What it may store, if it is limited.", "study", quotas)
