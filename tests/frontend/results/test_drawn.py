"""Sections are drawn once for a view, and what is kept is what would have been drawn."""

import pytest
from django.test import Client

from sylvian_frontend.results import drawn, markup
from sylvian_platform.memo import Memo
from sylvian_platform.serving import web
from tests.support.result_views import planted_table, result_of
from tests.support.sharing import as_text, call_back, publish, share


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    table = planted_table(["zebu", "okapi", "tapir", "dingo", "civet"], fine=())
    return result_of(table, tmp_path_factory.mktemp("drawn"))


def test_readers_share_what_was_drawn_only_for_the_same_view(
    study, owner, viewer, client_of, result, monkeypatch
):
    analysis = publish(study, result)
    page, draw, calls = f"/analyses/{analysis.pk}/result/", markup.section_body, []
    monkeypatch.setattr(markup, "section_body", lambda *given: calls.append(1) or draw(*given))

    def shown(client, query="", page=page):
        return as_text("", call_back(client, page, query).content)

    first = shown(client_of(owner))
    calls.clear()
    assert shown(client_of(viewer)) == first and not calls
    assert "zebu" in first and "zebu" not in shown(Client(), page=share(analysis, owner)[1])

    query = "condition=viewing"
    after_others = shown(client_of(viewer), query)
    assert after_others != first
    assert "Exploratory" in shown(client_of(viewer), f"{query}&window.before=0.1,0.3")
    monkeypatch.setattr(drawn, "_drawn", Memo(0))
    assert shown(client_of(viewer), query) == after_others


def test_a_studys_newest_result_is_drawn_ahead(study, owner, client_of, result, monkeypatch):
    publish(study, result)
    newest = publish(study, result)
    assert web.newest_results() == [newest.result_folder]
    web.draw_ahead([study.folder / "lost", newest.result_folder])
    monkeypatch.setattr(markup, "section_body", lambda *_: pytest.fail("It was drawn again."))
    answer = call_back(client_of(owner), f"/analyses/{newest.pk}/result/", "")
    assert "zebu" in as_text("", answer.content)
