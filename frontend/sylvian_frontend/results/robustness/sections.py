"""The sections of the Robustness topic, in the order that they are read."""

from collections.abc import Callable

from sylvian.engine.results import Result
from sylvian_frontend.results.blocks import Block, Text
from sylvian_frontend.results.definition import Section
from sylvian_frontend.results.robustness import curve, influences, tables
from sylvian_frontend.results.robustness.data import Check


def sections(result: Result) -> list[Section]:
    check = Check(result)

    def section(name: str, title: str, blocks: Callable[[Check], list[Block]]) -> Section:
        return Section(name, title, lambda _: blocks(check), general=True, topic="Robustness")

    return [
        section("robustness", "Does it hold under other settings?", _overview),
        section("robustness-choices", "Which choices matter", lambda c: [influences.choices(c)]),
        section("robustness-subjects", "Leaving one subject out", _without_each),
        section("robustness-tests", "Tests and variants", _tests),
    ]


def _overview(check: Check) -> list[Block]:
    return [
        Text(" ".join([f"{check.facts['title']}.", *check.sentences[:3]]), "finding"),
        Text(" ".join(check.sentences[3:])),
        curve.figure(check),
    ]


def _without_each(check: Check) -> list[Block]:
    if not check.has_table("without_subject"):
        return [Text("This shows single subjects, so it is withheld.", "absent")]
    return [influences.without_each(check)]


def _tests(check: Check) -> list[Block]:
    blocks: list[Block] = [tables.joint(check)]
    if len(check.table("other_tests")):
        blocks.append(tables.other_tests(check))
    if len(check.table("skipped")):
        blocks.append(tables.skipped(check))
    return [*blocks, tables.variants(check)]
