"""`sylvian upload`: send a file or folder to a study, and wait until it is imported."""

import os
from argparse import Namespace
from collections import Counter
from pathlib import Path
from typing import Any

from sylvian import InputError
from sylvian_frontend.cli.arguments import add_reader_option


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "upload",
        help="upload a file or folder to a study",
        description="Uses SYLVIAN_URL and SYLVIAN_TOKEN. Run it again to resume.",
    )
    parser.add_argument(
        "path",
        type=Path,
        metavar="PATH",
        help="a folder, a zip, or a file (its companions go with it)",
    )
    parser.add_argument("--study", type=int, required=True, metavar="ID")
    add_reader_option(parser, "a reader option")
    parser.set_defaults(handler=upload)


def upload(arguments: Namespace) -> None:
    from sylvian.io.options import options_from_pairs
    from sylvian_frontend.cli.uploader import Uploader, files_to_send

    for name in ("SYLVIAN_URL", "SYLVIAN_TOKEN"):
        if not os.environ.get(name, "").strip():
            raise InputError(
                f"{name} is not set. Set SYLVIAN_URL to the server's address, and SYLVIAN_TOKEN "
                "to what 'sylvian user token EMAIL' prints there."
            )
    options = options_from_pairs(arguments.option)
    files = files_to_send(arguments.path)
    uploader = Uploader(os.environ["SYLVIAN_URL"].strip(), os.environ["SYLVIAN_TOKEN"].strip())
    verdicts = uploader.upload(arguments.study, files, options)
    for file in verdicts:
        print(_printable(f"{file['verdict']:<9}  {_described(file)}"))
    counts = Counter(file["verdict"] for file in verdicts)
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.items()) + ".")
    if counts["failed"]:
        first = next(file for file in verdicts if file["verdict"] == "failed")
        count = f"{counts['failed']} of {len(verdicts)} files could not be imported."
        raise InputError(_printable(f"{count} {_described(first)}"))
    if not counts["imported"] and not counts["duplicate"]:
        raise InputError(f"{arguments.path} holds no recording or table, so nothing was imported.")


def _described(file: dict[str, Any]) -> str:
    """Its path and the reason for its verdict, which often starts with the path itself."""
    path, reason = file["path"], file["message"]
    if question := file.get("question"):
        answers = " or ".join(f"--option {question['option']}={v}" for v in question["choices"])
        reason += f" Upload it again with {answers}."
    if reason.startswith((f"{path} ", f"{path}:", f"{path},")):
        return reason
    return f"{path}: {reason}" if reason else path


def _printable(text: str) -> str:
    """A file's name must not be able to steer the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)
