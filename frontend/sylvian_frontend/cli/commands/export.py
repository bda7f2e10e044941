"""`sylvian export`: a de-identified BIDS dataset with no server."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sylvian_frontend.cli.arguments import add_reader_option

if TYPE_CHECKING:
    from sylvian.bids.plan import ExportPlan
    from sylvian.bids.report import Report


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("export", help="write data as a de-identified BIDS dataset")
    parser.add_argument("path", metavar="PATH", type=Path, help="a folder of data, or one file")
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="a new folder")
    parser.add_argument(
        "--number-subjects",
        action=argparse.BooleanOptionalAction,
        help="give the subjects new numbers (default: unless all labels are plainly codes)",
    )
    parser.add_argument("--voices", action="store_true", help="take audio and TextGrids along")
    parser.add_argument(
        "--column",
        metavar="NAME",
        action="append",
        default=[],
        help="a further column of the participants table to keep; may be repeated",
    )
    add_reader_option(parser, "a reader option for all recordings, as for 'sylvian inspect'")
    parser.set_defaults(handler=export)


def export(arguments: argparse.Namespace) -> None:
    from sylvian.bids.dataset import write_dataset
    from sylvian.bids.plan import ExportOptions, plan_export
    from sylvian.errors import InputError
    from sylvian.io.dataset import scan
    from sylvian.io.options import options_from_pairs
    from sylvian.simulate.files import new_dataset

    options = ExportOptions(
        number_subjects=arguments.number_subjects, voices=arguments.voices, columns=arguments.column
    )
    with new_dataset(arguments.out) as root:
        inputs = scan(arguments.path, options_from_pairs(arguments.option), everything=True)
        plan = plan_export(inputs, options=options)
        print(f"Writing {len(plan.recordings)} recordings, and reading each back.", flush=True)
        report = write_dataset(plan, root)
        if report.failed:  # as with `sylvian run`, no subject may go missing
            faults = [f"{each.name}: {each.reason}" for each in report.failed]
            raise InputError("\n".join(["Nothing was exported, because of these files.", *faults]))
    _tell(plan, report)
    print(f"\nThe dataset is in {arguments.out}. It does not hold this report.")


def _tell(plan: "ExportPlan", report: "Report") -> None:
    warnings = {text: None for entry in plan.recordings for text in entry.source.contents.warnings}
    sections = {
        "Key to the subjects (keep it private)": [
            f"{a} -> {b}" for a, b in report.subjects.items()
        ],
        "Tasks": [f"{old or '(none)'} -> {new}" for old, new in report.tasks.items()],
        "Files": [f"{each.name} -> {each.path}" for each in report.written],
        "Left out": [f"{each.name}: {each.reason}" for each in report.left_out],
        "Warnings from reading the originals": list(warnings),
        "Notes": [f"{each.name}: {note}" for each in report.written for note in each.notes],
        "Event names in the originals (check that none names a person)": plan.event_names,
    }
    for title, lines in sections.items():
        if lines:
            print(f"\n{title}:", *(f"  {line}" for line in lines), sep="\n")
