"""Routes for the state of the server, disk use, quotas and caches."""

from dataclasses import asdict
from typing import Any

from django.http import HttpRequest, HttpResponse
from ninja import Query, Router
from pydantic import BaseModel, Field

from sylvian_platform import access
from sylvian_platform.api.answers import shaped
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Study
from sylvian_platform.operations.status import ServerStatus, server_status
from sylvian_platform.services import quotas
from sylvian_platform.services.disk_use import ask_for_cleanup

router = Router()


class NewQuota(Body):
    gigabytes: float | None = Field(strict=True, description="Null for the server's default.")


class CacheCleanup(BaseModel):
    reclaimable: int = Field(description="The bytes that it should free, as last measured.")


@router.get("/operations", response=shaped(ServerStatus))
def get_operations(request: HttpRequest) -> dict[str, Any]:
    """Get the troubles, services, workers, queue and failures. Takes an administrator."""
    access.require_operator(request.user)
    roles = dict(access.memberships_of(request.user).values_list("study", "role"))
    return asdict(server_status(roles))


@router.get("/operations/storage", response=shaped(list[quotas.Storage]))
def list_storage(
    request: HttpRequest, response: HttpResponse, page: Query[Page]
) -> list[dict[str, Any]]:
    """List every study's disk use and quota, in bytes. Takes an administrator."""
    shown = [each.pk for each in page.of(access.operated_studies(request.user), request, response)]
    return [asdict(each) for each in quotas.storages(Study.objects.filter(pk__in=shown))]


@router.delete("/operations/caches", response=shaped(CacheCleanup))
def clean_caches(request: HttpRequest) -> dict[str, int]:
    """Have a worker clean every study's cache. Takes an administrator."""
    return {"reclaimable": ask_for_cleanup(access.operated_studies(request.user))}


@router.get("/studies/{int:study_id}/storage", response=shaped(quotas.Storage))
def get_storage(request: HttpRequest, study_id: int) -> dict[str, Any]:
    """Get a study's disk use and quota, in bytes."""
    return asdict(quotas.storage_of(access.get_study(request.user, study_id)))


@router.put("/studies/{int:study_id}/quota", response=shaped(quotas.Storage))
def set_quota(request: HttpRequest, study_id: int, body: NewQuota) -> dict[str, Any]:
    """Set a study's quota. Takes an administrator, who need not be a member."""
    study = access.get_operated_study(request.user, study_id)
    quotas.set_quota(study, body.gigabytes)
    return asdict(quotas.storage_of(study))


@router.delete("/studies/{int:study_id}/cache", response=shaped(CacheCleanup))
def clean_cache(request: HttpRequest, study_id: int) -> dict[str, int]:
    """Have a worker clean a study's cache. Takes an owner or an administrator."""
    study = access.get_study_to_clean(request.user, study_id)
    return {"reclaimable": ask_for_cleanup(Study.objects.filter(pk=study.pk))}
