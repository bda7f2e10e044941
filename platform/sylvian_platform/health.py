"""Whether the server can take work."""

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from sylvian_platform.broker import Lane, unread
from sylvian_platform.models import Study


@login_not_required
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    parts = {"database": _database_answers(), "broker": unread(Lane.ANALYSES) is not None}
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)


def _database_answers() -> bool:
    try:
        Study.objects.exists()
    except DatabaseError:
        return False
    return True
