import pytest

from sylvian_platform.services.analyses import cancel_analysis, queue_analysis
from tests.support.holdings import RECIPE, add, add_sound
from tests.support.pages import add_recording, add_table

IN_STUDY = ["GET data", "GET subjects", "GET subjects.tsv", "POST subjects", "POST exclude"]
IN_STUDY += ["POST include", "GET trash", "POST trash", "POST trash/plan", "POST trash/restore"]


@pytest.fixture
def api(api_of, analyst):
    return api_of(analyst)


def test_viewers_and_outsiders_see_nothing(study, api, api_of, viewer, outsider):
    recording = add(study, "01")
    session, subject = (
        f"/sessions/{recording.session_id}",
        f"/subjects/{recording.session.subject_id}",
    )
    routes = [route.replace(" ", f" /studies/{study.pk}/") for route in IN_STUDY]
    routes += [f"GET /recordings/{recording.pk}/analyses", f"GET {subject}", f"PATCH {subject}"]
    routes += [f"PATCH {session}", f"DELETE {subject}", f"DELETE {session}"]
    strangers = api_of(viewer), api_of(outsider)
    for route in routes:
        assert [call(*route.split(), {}).status_code for call in strangers] == [404, 404], route
        assert api(*route.split(), {}).status_code in (200, 204, 400), route


def test_describing_renaming_and_merging(study, api):
    recording = add(study, "01", session="a")
    body = {"label": "02", "metadata": {"age": 30}, "edinburgh_ticks": {"left": 5, "right": 15}}
    added = api("POST", f"/studies/{study.pk}/subjects", body).json()
    assert added["metadata"] == {"age": 30, "edinburgh": 50}
    assert [cell["state"] for cell in added["tasks"]] == ["missing"]

    path = f"/subjects/{recording.session.subject_id}"
    assert api("PATCH", path, {"label": "03", "metadata": {"age": -1}}).status_code == 400
    assert api("PATCH", path, {"label": "02"}).status_code == 409
    assert api("GET", path).json()["label"] == "01"
    merged = api("PATCH", path, {"label": "02", "merge": True, "notes": "Came twice"}).json()
    assert (merged["id"], merged["notes"]) == (added["id"], "Came twice")
    renamed = api("PATCH", f"/sessions/{merged['sessions'][0]['id']}", {"label": "b"}).json()
    assert (renamed["label"], renamed["recordings"]) == ("b", [recording.pk])
    for words, count in (("twice", 1), ("thrice", 0)):
        assert len(api("GET", f"/studies/{study.pk}/subjects?q={words}").json()) == count


def test_searching_and_excluding(study, api):
    add(study, "10", name="a.fif", session="x", labels_proposed=True)
    second = add(study, "2", "viewing", name="b.fif")
    add_recording(study, "3", name="c.fif", warnings=["Flat."])
    add(study, "emptyroom", "noise", name="d.fif", empty_room=True)
    sound, _ = add_sound(study, "2", "e.wav"), add_table(study, "f.tsv")

    def post(action, **body):
        return api("POST", f"/studies/{study.pk}/{action}", body)

    def found(query):
        return "".join(e["name"][0] for e in api("GET", f"/studies/{study.pk}/data?{query}").json())

    assert "Give a reason" in post("exclude", recordings=[second.pk], reason=" ").json()["detail"]
    assert "Attachments" in post("exclude", recordings=[sound.pk], reason="x").json()["detail"]
    post("exclude", subjects=[second.session.subject_id], reason="Fell asleep")
    expected = {"kind=recordings": "bcad", "sort=-name": "fedcba", "q=ASLEEP+view": "b"}
    expected |= {"subject=2": "eb", "session=x": "a", "task=-": "ecf", "format=audio": "e"}
    expected |= {"status=excluded": "b", "status=included": "caf", "status=warnings": "c"}
    expected |= {"status=unconfirmed": "a", "status=empty-room": "d", "q=sub-10": "a"}
    assert {query: found(query) for query in expected} == expected
    for query in ("status=odd", "subjcet=2"):
        assert api("GET", f"/studies/{study.pk}/data?{query}").status_code == 400

    assert "excluded as a whole" in post("include", recordings=[second.pk]).json()["notes"][0]
    post("include", subjects=[second.session.subject_id])
    assert found("status=excluded") == ""


def test_the_trash(study, api, api_of, analyst, owner):
    recording = add(study, "01")
    analysis = queue_analysis(study, analyst, RECIPE)
    cancel_analysis(analysis)
    path, body = f"/studies/{study.pk}/trash", {"recordings": [recording.pk]}
    uses = api("GET", f"/recordings/{recording.pk}/analyses").json()
    assert [each["id"] for each in uses] == [analysis.pk]
    assert api("POST", f"{path}/plan", body).json()["analyses"] == uses
    assert api("GET", path).json() == []

    api("POST", path, body)
    [item] = api("GET", path).json()
    assert (item["removed_by"], item["analyses"], item["size"]) == (analyst.email, uses, 1000)
    api("POST", f"{path}/restore", body)
    assert api_of(owner)("POST", f"{path}/purge", body).status_code == 400

    api("DELETE", f"/recordings/{recording.pk}")
    assert api("POST", f"{path}/purge", body).status_code == 403
    assert api_of(owner)("POST", f"{path}/purge", body).status_code == 204
    assert api("GET", f"/recordings/{recording.pk}").status_code == 404
