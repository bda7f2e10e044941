import pandas as pd
import pytest

from sylvian_frontend.results.stored import Stored
from tests.support.across_tasks import EVERYONE, run_activity


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return run_activity(tmp_path_factory.mktemp("kept"), {"naming": EVERYONE})


def test_a_kept_table_is_made_once_and_no_reader_can_change_it(result):
    data = Stored(result)
    first = data.kept("key", lambda: pd.DataFrame({"value": [1]}))
    first.loc[0, "value"] = 2
    assert data.kept("key", pytest.fail)["value"].tolist() == [1]


def test_views_of_one_result_share_no_kept_table(result):
    Stored(result).kept("key", lambda: pd.DataFrame({"value": [1]}))
    assert Stored(result).kept("key", pd.DataFrame).empty
