"""Praat TextGrids, in the long and the short text form.

praatio holds and checks the tiers. Its own parser is not used, because it drops the sign of a
negative time and takes a file that is cut short for a whole one.
"""

import re
from collections import Counter
from pathlib import Path

from praatio.textgrid import IntervalTier, PointTier, Textgrid
from praatio.utilities.errors import PraatioException

from sylvian.errors import InputError, briefly, list_names
from sylvian.io.inputs import Contents
from sylvian.io.readers import Files
from sylvian.io.readers.truncation import cut_short
from sylvian.io.text import check_size, read_text

MAX_TEXTGRID_BYTES = 50_000_000
# As in Praat, only quoted texts and free-standing numbers count. The rest is there for people.
_TOKEN = re.compile(r'"(?:[^"]|"")*+"|(?<![^\s=])[-+.\d][^\s"]*|!.*|\[[\d ]*\]|"')


class _Tokens:
    def __init__(self, path: Path, text: str) -> None:
        self._path, self._text = path, text
        self._rest = (found for found in _TOKEN.finditer(text) if found[0][0] not in "![")

    def text(self) -> str:
        token = self._next()
        if not token[0].startswith('"'):
            raise self._error(token, "stands where a text in quotation marks belongs")
        return token[0][1:-1].replace('""', '"').strip()

    def number(self) -> float:
        token = self._next()
        if not re.fullmatch(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d\d?)?", token[0]):
            raise self._error(token, "stands where a number such as 0.25 belongs")
        return float(token[0])

    def finish(self) -> None:
        if token := next(self._rest, None):
            raise self._error(token, "follows the last of the entries that the file announces")

    def _next(self) -> re.Match[str]:
        token = next(self._rest, None)
        if token is None or token[0] == '"':
            raise cut_short(self._path)
        return token

    def _error(self, token: re.Match[str], cause: str) -> InputError:
        line = self._text.count("\n", 0, token.start()) + 1
        return InputError(
            f"{self._path.name}, line {line}: {token[0][:40]!r} {cause}. Save it again from Praat."
        )


def read_textgrid(path: Path) -> Textgrid:
    """Without its empty intervals. A tier that repeats a name gets `_2` after it."""
    check_size(path, MAX_TEXTGRID_BYTES, "a TextGrid")
    with path.open("rb") as file:
        if file.read(12) == b"ooBinaryFile":
            raise InputError(f"{path.name} is binary. In Praat, choose Save as text file.")
    text = read_text(path, MAX_TEXTGRID_BYTES, "a TextGrid")
    if not re.match(r'[^"]*"ooTextFile[^"]*"[^"]*"TextGrid"', text[:500]):
        raise InputError(f"{path.name} is not a TextGrid. In Praat, choose Save as text file.")
    tokens = _Tokens(path, text)
    tokens.text(), tokens.text()
    grid = Textgrid(tokens.number(), tokens.number())
    for _ in range(0 if "<absent>" in text[:300] else int(tokens.number())):
        _add_tier(path, tokens, grid)
    tokens.finish()
    return grid


def describe(files: Files) -> Contents:
    grid = read_textgrid(files.main)
    facts = {"Duration": f"{grid.maxTimestamp - grid.minTimestamp:,.2f} s"}
    for tier in grid.tiers:
        unit = "interval" if isinstance(tier, IntervalTier) else "point"
        count = len(tier.entries)
        labels = list_names((label[:30] for label in Counter(e.label for e in tier.entries)), 6)
        facts[f"Tier {tier.name}"] = f"{count:,} {unit}{'s' * (count != 1)}: {labels}"
    return Contents(
        kind="textgrid",
        time_range=(grid.minTimestamp, grid.maxTimestamp),
        events={tier.name: len(tier.entries) for tier in grid.tiers},
        levels={"tier": list(grid.tierNames)},
        facts=facts,
    )


def _add_tier(path: Path, tokens: _Tokens, grid: Textgrid) -> None:
    kind, written, start, end = tokens.text(), tokens.text(), tokens.number(), tokens.number()
    if kind not in ("IntervalTier", "TextTier"):
        raise InputError(f"{path.name} has a tier of the unknown kind {kind[:40]!r}.")
    name, number = written, 1
    while name in grid.tierNames:
        name = f"{written}_{(number := number + 1)}"
    count = int(tokens.number())
    try:
        tier: IntervalTier | PointTier
        if kind == "TextTier":
            points = [(tokens.number(), tokens.text()) for _ in range(count)]
            tier = PointTier(name, points, start, end)
        else:
            spans = [(tokens.number(), tokens.number(), tokens.text()) for _ in range(count)]
            tier = IntervalTier(name, [span for span in spans if span[2]], start, end)
        grid.addTier(tier, reportingMode="silence")
    except PraatioException as error:
        detail = briefly(error)
        raise InputError(f"{path.name}, tier {name[:40]}: {detail} Correct it in Praat.") from None
