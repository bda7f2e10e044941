import hashlib

import pytest
from allauth.mfa.models import Authenticator
from django.conf import settings

from sylvian_platform import data_folder, pairing, schema
from sylvian_platform.backups.backing_up import back_up
from sylvian_platform.backups.restoring import restore
from sylvian_platform.models import Membership, RecordingFile, Study, User
from sylvian_platform.services import uploads
from tests.support import filled_study, fixtures, imports, zips
from tests.support.installs import Install
from tests.support.jobs import run_jobs


@pytest.fixture(scope="package")
def package_lab(django_db_blocker, tmp_path_factory):
    """The install of a filled study, which no test changes, and the values that name its parts."""
    folder = tmp_path_factory.mktemp("lab")
    install = Install(folder / "data")
    with django_db_blocker.unblock(), install.used(), pytest.MonkeyPatch.context() as patch:
        patch.setenv("SYLVIAN_IMPORT_FOLDERS", f"meg={folder / 'meg'}")
        fixtures.no_children.__wrapped__(patch)
        data_folder.prepare()
        schema.migrate()
        pairing.pair()
        study = Study.objects.create(name="Rede über Laute")
        Study.objects.create(name="Deleted").delete()
        owner, member = (User.objects.create(email=f"{n}@example.org") for n in ("owner", "b"))
        Membership.objects.create(study=study, user=owner, role="owner")
        Authenticator.objects.create(user=member, type="totp", data={"secret": "s"})
        known = filled_study.fill(study, owner, member, folder)
        _add_what_pages_never_need(study, owner, folder)
        back_up(folder / "sqlite.tar")
    return install, known


def _add_what_pages_never_need(study, owner, folder):
    for file in RecordingFile.objects.all():
        if not (path := file.recording.folder / file.path).exists():
            path.parent.mkdir(parents=True)
            path.write_bytes(content := bytes([file.pk]) * file.size)
            RecordingFile.objects.filter(pk=file.pk).update(
                sha256=hashlib.sha256(content).hexdigest()
            )
    (folder / "meg" / "later").mkdir()
    (folder / "meg" / "later" / "sub-31_raw.fif").write_bytes(imports.fif(31))
    uploads.import_in_place(study, owner, "meg/later")
    imports.queue(study, owner, {"rest.zip": zips.zipped({"sub-32_raw.fif": b"no FIF"})})
    run_jobs()
    uploads.append(study.batches.get(uploads__path="next.fif").uploads.get(), 0, 4, [b"half"])
    (atlas := folder / "data" / "atlases" / "hcp-mmp1").mkdir(parents=True)
    (atlas / "lh.annot").write_bytes(b"areas")


@pytest.fixture(autouse=True)
def surroundings(django_db_blocker, package_lab, monkeypatch):
    monkeypatch.setenv("SYLVIAN_IMPORT_FOLDERS", f"meg={package_lab[0].folder.parent / 'meg'}")
    monkeypatch.setattr(settings, "SECRET_KEY", settings.SECRET_KEY)  # which a restore sets
    with django_db_blocker.unblock():
        yield


@pytest.fixture
def lab(package_lab):
    return package_lab[0]


@pytest.fixture
def known(package_lab):
    return package_lab[1]


@pytest.fixture
def lab_archive(lab):
    return lab.folder.parent / "sqlite.tar"


@pytest.fixture
def own_lab(lab, tmp_path):
    """A copy, in use, that the test may change."""
    with lab.copy_to(tmp_path / "copy").used() as install:
        yield install


@pytest.fixture(scope="package")
def lab_on_postgresql(package_lab, postgresql_server, django_db_blocker):
    """Restored from the archive of the SQLite lab. Tests may add to it."""
    folder = package_lab[0].folder.parent
    install = Install(folder / "on postgresql", postgresql_server.create())
    with django_db_blocker.unblock(), install.used(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(settings, "SECRET_KEY", settings.SECRET_KEY)
        restore(folder / "sqlite.tar")
        back_up(folder / "postgresql.tar")
    return install
