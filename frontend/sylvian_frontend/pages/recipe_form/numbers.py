"""Numbers as people type them."""

import re

_WHOLE = re.compile(r"[+-]?([0-9]{1,30}|[1-9][0-9]{0,2}([,. ][0-9]{3}){1,9})")
_DECIMAL = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_DASHES = str.maketrans("−–", "--")  # pasted from a paper


def parse_whole(text: str) -> int:
    text = text.strip().translate(_DASHES)
    if not _WHOLE.fullmatch(text):
        raise ValueError(f"Enter a whole number, not '{text[:40]}'.")
    return int(re.sub("[,. ]", "", text))


def parse_decimal(text: str) -> float:
    """A comma may stand for the decimal point, unless it could as well mark thousands."""
    text = text.strip().translate(_DASHES)
    if _THOUSANDS_OR_DECIMAL.fullmatch(text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise ValueError(f"'{text}' can be read in two ways. Write {whole} or {decimal}.")
    if len(text) > 40 or not _DECIMAL.fullmatch(text):
        raise ValueError(f"Enter a number, not '{text[:40]}'.")
    return float(text.replace(",", "."))


def format_number(value: float) -> str:
    """The shortest text that reads back as exactly this number."""
    return repr(value).removesuffix(".0")
