"""The `sylvian` command. Each module in `commands` adds one subcommand."""

import argparse
import atexit
import gc
import io
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from sylvian import InputError, __version__
from sylvian_frontend.cli import commands


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="sylvian", description="Analyse MEG, EEG and ECoG studies of speech."
    )
    parser.add_argument("--version", action="version", version=f"sylvian {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(subparsers)
    arguments = parser.parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may lack the letters of a name
        sys.stdout.reconfigure(errors="backslashreplace")
    # Looking for cycles among the libraries, as they load and at exit, outlasts many a command.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    try:
        return arguments.handler(arguments) or 0
    except (InputError, OSError) as error:
        print(f"sylvian: {error}".rstrip(), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
