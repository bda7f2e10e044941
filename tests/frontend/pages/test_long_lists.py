"""Lists of 10,000 recordings and 2,000 analyses, against lists of ten."""

import re

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from sylvian.io.inputs import Contents
from sylvian_platform.models import User
from sylvian_platform.services.accounts import create_token
from tests.support import large_lab
from tests.support.api_calls import rolled_back

pytestmark = pytest.mark.django_db

LONGEST = 200_000  # bytes
OF_NOTHING = "home notices notices-unread presets api:list_studies api:list_notices"
OF_STUDY = """
    study data data?q=sub-1&sort=-size subjects subjects?view=grid quality data-trash analyses
    activity members data-exports?part=list api:search_data api:list_recordings
    api:list_attachments api:list_subjects api:rank_recordings api:list_trash api:list_analyses
    api:list_reviewed api:list_activity api:list_batches api:list_exports api:list_members
    api:list_invitations
"""
OF_ANALYSIS = "analysis-compare result-share api:list_shares api:list_comments"
# These plan for a whole study, which takes seconds at 10,000. They are counted at 300.
PLANNING = "analysis-new data-exports coregistration api:list_coregistrations"


class Person:
    def __init__(self, name, n_recordings, n_analyses):
        self.user = User.objects.create(email=f"{name}@example.org")
        self.study = large_lab.fill_study(self.user, n_recordings, n_analyses)
        self.browser = Client()
        self.browser.force_login(self.user)
        self.api = Client(headers={"Authorization": f"Bearer {create_token(self.user)}"})

    def get(self, route, *arguments, **query):
        name, _, asked = route.partition("?")
        address = f"{reverse(name, args=arguments)}?{asked}"
        if name.startswith("api:"):
            answer = self.api.get(address, {"limit": 50} | query)
        else:
            answer = self.browser.get(address, query)
        assert answer.status_code == 200, route
        return answer

    def count_queries(self, of_study):
        recording = self.study.recordings.first()
        lists = {
            OF_NOTHING: (),
            of_study: (self.study.pk,),
            OF_ANALYSIS: (self.study.analyses.first().pk,),
            "recording api:list_uses": (recording.pk,),
            "subject": (recording.session.subject_id,),
        }
        # The first look at these queues work or reads what is then remembered.
        for route in {"quality", "data-trash", "coregistration"}.intersection(of_study.split()):
            self.get(route, self.study.pk)
        self.get("api:list_uses", recording.pk)
        counts = {}
        for routes, arguments in lists.items():
            for route in routes.split():
                with CaptureQueriesContext(connection) as queries:
                    assert len(self.get(route, *arguments).content) < LONGEST, route
                counts[route] = len(queries)
        return counts


@pytest.fixture(scope="module")
def people(django_db_setup, django_db_blocker, tmp_path_factory):
    with django_db_blocker.unblock(), rolled_back(), pytest.MonkeyPatch.context() as patch:
        patch.setenv("SYLVIAN_DATA_DIR", str(tmp_path_factory.mktemp("long-lists")))
        made = Person("few", 10, 10), Person("many", 10_000, 2_000)
        if connection.vendor == "postgresql":  # which does this by itself for committed rows
            connection.cursor().execute("ANALYZE")
        yield made


def test_lists_of_one_large_study_take_as_many_queries_as_those_of_a_small_one(people):
    few, many = people
    assert many.count_queries(OF_STUDY) == few.count_queries(OF_STUDY)


def test_so_do_the_lists_of_many_studies(people):
    few, many = people
    with rolled_back():
        large_lab.spread(many.study, many.user, 200)
        routes = f"{OF_STUDY} {PLANNING}"
        assert many.count_queries(routes) == few.count_queries(routes)
        pages = [many.get("home", page=page).content.decode() for page in range(1, 6)]
        results = [int(n) for page in pages for n in re.findall(r">(\d+) results?<", page)]
        assert (len(results), sum(results)) == (200, 1_999)


def test_only_the_descriptions_on_a_page_are_read(people, monkeypatch):
    _, many = people
    many.get("api:rank_recordings", many.study.pk)
    read, parse = [], Contents.model_validate_json
    monkeypatch.setattr(Contents, "model_validate_json", lambda text: read.append(1) or parse(text))
    for route in ("study", "data", "subjects", "quality"):
        many.get(route, many.study.pk)
    assert 0 < len(read) <= 50 + 100


def test_filters_and_orders_hold_across_pages(people):
    _, many = people
    rows = many.study.recordings.filter(task="viewing").values_list(
        "files__size", "session__subject__label", "run", "pk"
    )
    expected = [row[-1] for row in sorted(rows, key=lambda row: (-row[0], int(row[1]), row[2]))]
    asked = {"task": "viewing", "sort": "-size"}
    page = many.get("data", many.study.pk, **asked, page=61)
    assert [entry.id for entry, _ in page.context["rows"]] == expected[3_000:3_050]
    assert b"5,000 recordings of 1000 subjects" in page.content
    listed = many.get("api:search_data", many.study.pk, **asked, offset=4_980)
    assert [each["id"] for each in listed.json()] == expected[4_980:]
    assert listed["X-Total-Count"] == "5000"
    assert many.get("api:search_data", many.study.pk, subject="1\0").json() == []
