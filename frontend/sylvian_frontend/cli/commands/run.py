"""`sylvian run`: an analysis with no server."""

import argparse
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sylvian_frontend.cli.arguments import add_reader_option

_NOT_REPRODUCED = 3


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("run", help="run an analysis with no server")
    parser.add_argument(
        "recipe",
        metavar="RECIPE",
        type=Path,
        nargs="?",
        help="a YAML or JSON recipe, or the zip or folder of a result to reproduce",
    )
    parser.add_argument(
        "--data",
        metavar="PATH",
        type=Path,
        required=True,
        help="a BIDS folder, a folder of sub-<label>_... files, a zip of either, or one file",
    )
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="a new folder")
    parser.add_argument("--jobs", metavar="N", type=int, help="cores to use (default: all)")
    parser.add_argument(
        "--cache", metavar="DIR", type=Path, help="where to keep steps (default: the data folder)"
    )
    parser.add_argument(
        "--fresh",
        action="store_true",
        help="take only the settings from a result, and read the data as it is",
    )
    parser.add_argument(
        "--locked",
        metavar="FILE",
        type=Path,
        help="a study's lock file to compare the analysis with; with no RECIPE, its recipe runs",
    )
    add_reader_option(parser, "a reader option for all recordings, as for 'sylvian inspect'")
    parser.set_defaults(handler=run)


def run(arguments: argparse.Namespace) -> int:
    os.environ.setdefault("MNE_LOGGING_LEVEL", "error")
    from sylvian.engine import local
    from sylvian.engine.child import ChildFailed
    from sylvian.engine.cores import available_cores
    from sylvian.engine.waiting import ReviewNeeded
    from sylvian.errors import InputError
    from sylvian.io.archives import is_zip
    from sylvian.io.options import options_from_pairs
    from sylvian.locking.files import read_lock

    if not (arguments.recipe or arguments.locked):
        raise InputError("Give a RECIPE, or a lock file with --locked.")
    jobs = available_cores() if arguments.jobs is None else arguments.jobs
    # Standard error is kept for the one message that says what went wrong.
    progress = logging.StreamHandler(sys.stdout)
    progress.addFilter(lambda record: record.name == local.__name__)
    logger = logging.getLogger("sylvian")
    logger.setLevel(logging.INFO)
    logger.addHandler(progress)
    try:
        options = options_from_pairs(arguments.option)
        with _opened(arguments.data, arguments.cache) as (data, cache):
            result = local.run(
                arguments.recipe or read_lock(arguments.locked).recipe,
                data,
                arguments.out,
                jobs=jobs,
                cache=cache,
                options=options,
                fresh=arguments.fresh,
                locked=arguments.locked,
            )
    except ReviewNeeded as needed:
        from sylvian_frontend.pages.components.sheet import write_sheet

        out = arguments.out.resolve()
        sheet = out.with_name(f"{out.name}-components.html")
        sheet.parent.mkdir(parents=True, exist_ok=True)
        write_sheet(needed, sheet)
        raise InputError(f"{needed}\n\nTo see the components, open {sheet}") from None
    except ChildFailed as error:
        print(f"sylvian: {error}\nRun again with --jobs 1 to see where.", file=sys.stderr)
        return 1
    finally:
        logger.removeHandler(progress)

    print()
    if result.summary["simulated"]:
        print("Simulated data.")
    for finding in result.summary["findings"]:
        print(finding["sentence"])
    rerun = result.provenance["rerun"] or {}
    for warning in result.summary["warnings"]:
        if warning != rerun.get("sentence"):
            print(f"Warning: {warning}")
    if rerun:
        print(f"\n{rerun['sentence']}")
    if "lock" in result.summary:
        _print_lock(result.summary["lock"])
    print(f"\nOpen {arguments.out / 'report.html'}")
    is_a_check = arguments.recipe and (arguments.recipe.is_dir() or is_zip(arguments.recipe))
    return _NOT_REPRODUCED if is_a_check and rerun.get("outcome") == "different" else 0


def _print_lock(stored: dict[str, Any]) -> None:
    from sylvian.locking.records import LockVerdict
    from sylvian.locking.showing import rows_of

    verdict = LockVerdict.model_validate(stored)
    print(f"\n{verdict.sentence}")
    for title, locked, used in rows_of(verdict):
        print(f"  {title}: locked {locked}; used {used}")
    print(verdict.context)


@contextmanager
def _opened(data: Path, cache: Path | None) -> Iterator[tuple[Path, Path | None]]:
    """The data and its cache. A zip is unpacked somewhere new each time, but keeps its cache."""
    from sylvian.engine.local import default_cache
    from sylvian.io.archives import is_zip, unpacked

    if not is_zip(data) or data.is_dir():
        yield data, cache
        return
    with unpacked(data) as folder:
        yield folder, cache or default_cache(data)
