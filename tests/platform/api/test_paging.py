import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.pages import add_recording


@pytest.fixture
def api(study, analyst, api_of):
    for number in range(1, 8):
        add_recording(study, f"0{number}", "covert" if number > 2 else "viewing")
    return api_of(analyst)


def test_following_the_links_gives_each_item_once_and_keeps_the_filter(study, api):
    path, pages = f"/studies/{study.pk}/data?task=covert&sort=-subject&limit=2", []
    while path:
        answer = api("GET", path)
        assert answer["X-Total-Count"] == "5"
        pages.append([each["subject"] for each in answer.json()])
        link = re.fullmatch('</api/v1(.+)>; rel="next"', answer.get("Link", ""))
        path = link and link[1]
    assert pages == [["07", "06"], ["05", "04"], ["03"]]


def test_only_a_page_is_read_from_the_database(study, api):
    with CaptureQueriesContext(connection) as queries:
        answer = api("GET", f"/studies/{study.pk}/recordings?limit=2&offset=3")
    assert [each["subject"] for each in answer.json()] == ["04", "05"]
    [reading] = [query["sql"] for query in queries if "contents_json" in query["sql"]]
    assert reading.endswith("LIMIT 2 OFFSET 3")


@pytest.mark.parametrize(("query", "count"), [("", 7), ("offset=5", 2), ("offset=9&limit=3", 0)])
def test_a_list_is_whole_unless_asked_otherwise(study, api, query, count):
    answer = api("GET", f"/studies/{study.pk}/recordings?{query}")
    assert (len(answer.json()), answer["X-Total-Count"], answer.get("Link")) == (count, "7", None)


@pytest.mark.parametrize("query", ["limit=0", "limit=1001", "offset=-1", f"offset={2**64}"])
def test_a_page_out_of_bounds_is_refused_by_name(study, api, query):
    answer = api("GET", f"/studies/{study.pk}/recordings?{query}")
    assert answer.status_code == 400 and answer.json()["detail"].startswith(query.split("=")[0])
