from sylvian_platform.services.exclusions import exclude
from sylvian_platform.services.roster import roster_of
from sylvian_platform.services.subjects import take_participants
from tests.support.holdings import add, add_sound, chosen, subject


def test_the_grid_shows_what_each_lacks(study):
    for label in ("1", "2", "10"):
        add(study, label, session="a"), add(study, label, "viewing", session="a")
    add(study, "1", session="b"), add(study, "2", session="b"), add(study, "1", "", session="b")
    add(study, "emptyroom", "noise", empty_room=True), add(study, "2", "noise", empty_room=True)
    add_sound(study, "11"), take_participants(study, {"12": {}})
    exclude(study, chosen(study.recordings.get(name="sub-2_task-viewing_meg.fif")), "Noise")
    exclude(study, chosen(subject(study, "12")), "Withdrew")
    roster = roster_of(study)
    assert roster.usual == {"covert": 2, "viewing": 1, "": 0}
    assert {
        row.subject.label: ([cell.state for cell in row.cells], row.few_sessions, row.incomplete)
        for row in roster.rows
    } == {
        "1": (["complete", "complete", "complete"], False, False),
        "2": (["complete", "excluded", "none"], False, True),
        "10": (["fewer", "complete", "none"], True, True),
        "11": (["missing", "missing", "none"], True, True),
        "12": (["missing", "missing", "none"], True, False),
    }


def test_the_table_defuses_formulas_and_keeps_numbers(study):
    add(study, "01")
    row = {"edinburgh": -60.0, "=A1": " =1+1", "notes": "a\tb\n@c", "age": 24.5}
    take_participants(study, {"01": row})
    exclude(study, chosen(subject(study, "01")), "@SUM(A1)")
    header, values = (line.split("\t") for line in roster_of(study).as_tsv().splitlines())
    assert dict(zip(header, values, strict=True)) == {
        **{"participant_id": "sub-01", "age": "24.5", "edinburgh": "-60", "'=A1": "'=1+1"},
        **{"notes": "a b @c", "sylvian_notes": "n/a", "exclusion": "'@SUM(A1)"},
        **{"sessions": "1", "runs_covert": "0"},
    }
