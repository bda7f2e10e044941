"""Arguments that several commands take."""

from argparse import ArgumentParser


def add_reader_option(parser: ArgumentParser, description: str) -> None:
    parser.add_argument(
        "--option", action="append", default=[], metavar="KEY=VALUE", help=description
    )
