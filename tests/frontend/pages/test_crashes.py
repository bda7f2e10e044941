import pytest
from django.db import OperationalError

from sylvian_frontend.pages.crashes import server_error


@pytest.mark.parametrize(("method", "way_on"), [("get", "Try again"), ("post", "your studies")])
def test_an_outage_offers_to_reload_only_what_was_read(rf, method, way_on):
    try:
        raise OperationalError
    except OperationalError:
        answer = server_error(getattr(rf, method)("/operations"))
    assert answer.status_code == 503 and f"{way_on}</a>" in answer.text
