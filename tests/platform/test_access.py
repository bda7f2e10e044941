import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from django.http import Http404

from sylvian_platform import access
from sylvian_platform.models import Role


def test_a_role_allows_what_the_lower_ones_do(study, owner, analyst, viewer):
    assert access.get_study(owner, study.pk, Role.OWNER) == study
    assert access.get_study(analyst, study.pk, Role.ANALYST) == study
    assert access.get_study(viewer, study.pk) == study
    for user, role in [(analyst, Role.OWNER), (viewer, Role.ANALYST)]:
        with pytest.raises(PermissionDenied):
            access.get_study(user, study.pk, role)


def test_only_active_members_see_a_study(study, owner, analyst, outsider):
    outsider.is_admin = True
    analyst.is_active = False
    assert list(access.visible_studies(owner)) == [study]
    for user in (outsider, analyst, AnonymousUser()):
        assert not access.visible_studies(user)
        with pytest.raises(Http404):
            access.get_study(user, study.pk)


def test_the_migration_matches_the_models(db):
    call_command("makemigrations", "--check", "--dry-run", verbosity=0)
