"""`sylvian atlas install`."""

import argparse
import sys
from pathlib import Path

from sylvian import InputError


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser("atlas", help="install a cortical atlas")
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    install = actions.add_parser(
        "install",
        help="install an atlas that is not built in",
        description="Download an atlas, or copy it from a folder, into Sylvian's data folder.",
    )
    install.add_argument("name", choices=["hcp-mmp1"], help="the atlas")
    install.add_argument(
        "--from",
        dest="source",
        type=Path,
        metavar="DIR",
        help="a folder with lh.HCPMMP1.annot and rh.HCPMMP1.annot, instead of a download",
    )
    install.add_argument(
        "--accept-terms", action="store_true", help="accept the atlas's terms of use without asking"
    )
    install.set_defaults(handler=install_atlas)


def install_atlas(arguments: argparse.Namespace) -> None:
    from sylvian.sources import hcp

    if arguments.source:
        folder = hcp.install_from(arguments.source)
    elif arguments.accept_terms or _agrees(hcp.TERMS):
        folder = hcp.download()
    else:
        raise InputError(f"{hcp.TERMS} To accept them and download it, add --accept-terms.")
    print(f"Installed hcp-mmp1 in {folder}\n{hcp.TERMS}")


def _agrees(terms: str) -> bool:
    if not sys.stdin.isatty():
        return False
    try:
        return input(f"{terms}\nDo you accept them? [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        return False
