import pytest

from tests.access.lab import Lab
from tests.support.api_calls import undoing
from tests.support.filled_study import lasting_install


@pytest.fixture(scope="module")
def lab(django_db_setup, django_db_blocker, tmp_path_factory):
    with lasting_install(django_db_blocker, tmp_path_factory) as folder:
        made = Lab(folder)
        made.undone = undoing(folder / "data", folder / "spare")
        yield made
