import pytest

from tests.access.lab import Lab
from tests.support import fixtures
from tests.support.api_calls import rolled_back, undoing
from tests.support.filled_study import SERVER_FOLDERS


@pytest.fixture(scope="module")
def lab(django_db_setup, django_db_blocker, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    with django_db_blocker.unblock(), rolled_back(), pytest.MonkeyPatch.context() as patch:
        patch.setenv("SYLVIAN_DATA_DIR", str(folder / "data"))
        patch.setenv(SERVER_FOLDERS, f"meg={folder / 'meg'}")
        (folder / "data").mkdir()
        fixtures.no_children.__wrapped__(patch)
        made = Lab(folder)
        made.undone = undoing(folder / "data", folder / "spare")
        yield made
