import shutil

import pytest

from sylvian_frontend.results.definition import open_view
from tests.support.result_views import planted_table, result_of


@pytest.fixture(scope="session")
def planted(tmp_path_factory):
    """A simulated result with surrogates and fine edges."""
    return result_of(planted_table().assign(simulated=1), tmp_path_factory.mktemp("planted"))


@pytest.fixture(scope="session")
def bare(tmp_path_factory):
    """A result of wPLI alone, from other subjects in one other condition."""
    table = planted_table(["a", "b", "c"], ["overt"], ["premotor-auditory"], [], seed=1)
    return result_of(table.loc[:, :"wpli"], tmp_path_factory.mktemp("bare"))


@pytest.fixture(scope="session")
def view(planted):
    return open_view(planted)


@pytest.fixture
def publish(study):
    """`publish(result)` is a finished analysis with that result."""
    from sylvian_platform.models import Analysis

    def add(result, study=study, state="done"):
        analysis = Analysis.objects.create(
            study=study,
            name="Covert <b>speech</b>",
            pipeline="lateralization",
            state=state,
            simulated=result.summary["simulated"],
        )
        shutil.copytree(result.path, analysis.result_folder)
        return analysis

    return add
