"""Find a person's name, or a date, in text that has to be exported. Names never leave here."""

import re
import unicodedata
from collections.abc import Iterator
from importlib import import_module

import mne
from pymatreader import read_mat

from sylvian.io.formats import get_format, parse_options
from sylvian.io.inputs import Input
from sylvian.io.readers import Files

REMOVED = "[removed]"
_PEOPLE = ("his_id", "first_name", "middle_name", "last_name")
# Where a header has fields for people that MNE reads only in part: (start, stop) in bytes.
_FIELDS = {
    "edf": [(8, 88)],
    "bdf": [(8, 88)],
    "cnt": [(21, 41), (41, 61), (61, 81), (121, 141)],
    "ctf": [(1712, 1744), (1744, 1776)],
    "brainvision": [],  # it has none
}
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_NOT_NAMES = frozenset(
    f"{_MONTHS} anon anonymize anonymized anonymous case control der del empty emptyroom female "
    "left male mme mne mrs name noise none participant patient phantom pilot rest right room sub "
    "sample subj subject test the unknown unspecified van von".split()
)
_WORD = re.compile(r"[^\W\d_]{3,}|\d{5,}")
_DAY, _YEAR, _MONTH = r"[0-3]?\d", r"(?:19|20)\d\d", rf"(?:{_MONTHS.replace(' ', '|')})[a-z]*\.?"
_DATE = re.compile(
    rf"(?<!\d)(?:{_YEAR}([-/.])[01]?\d\1{_DAY}|{_DAY}([-/.]){_DAY}\2{_YEAR}"
    rf"|{_YEAR}(?:0[1-9]|1[0-2])[0-3]\d(?:\d{{4,12}})?|{_DAY}[- .]*{_MONTH}[- ]*{_YEAR}"
    rf"|{_MONTH} {_DAY},? {_YEAR}|[0-2]?\d:[0-5]\d:[0-5]\d)(?!\d)",
    re.IGNORECASE,
)


class Identifiers:
    """The words that name the people of one recording."""

    def __init__(self, source: Input, *, label_is_secret: bool) -> None:
        texts = [*_header_texts(source), (source.subject or "") if label_is_secret else ""]
        self._words = {_folded(word) for text in texts for word in _words(text)} - _NOT_NAMES

    def occur_in(self, text: str) -> bool:
        return any(_folded(word) in self._words for word in _words(text))

    def scrubbed(self, text: str) -> str:
        """With each word that is or holds a name, and each date or time of day, replaced."""
        composed = unicodedata.normalize("NFC", text)
        nameless = _WORD.sub(lambda word: REMOVED if self.occur_in(word[0]) else word[0], composed)
        scrubbed = _DATE.sub(REMOVED, nameless)
        return text if scrubbed == composed else scrubbed


def _words(text: str) -> list[str]:
    """Also the two in AnnaMeier."""
    return _WORD.findall(text + " " + re.sub(r"(?<=[a-zß-ÿ])(?=[A-ZÀ-Þ])", " ", text))


def _folded(word: str) -> str:
    letters = unicodedata.normalize("NFKD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _header_texts(source: Input) -> Iterator[str]:
    if source.format in _FIELDS:
        apart = (source.folder / file.path for file in source.files if file.role == "header")
        with next(apart, source.path).open("rb") as file:
            header = file.read(2048)
        texts = [header[start:stop] for start, stop in _FIELDS[source.format]]
        if source.format in ("edf", "bdf") and header[88:].startswith(b"Startdate "):
            texts += header[88:168].split()[2:4]  # the hospital's number, and the technician
        yield from (own.decode(code, "ignore") for own in texts for code in ("utf-8", "latin-1"))
    elif source.format == "eeglab":
        fields = read_mat(source.path, variable_names=["EEG", "subject"])
        yield str(fields.get("EEG", fields).get("subject", ""))
    else:
        info = _header_with_names(source)
        yield from (str((info["subject_info"] or {}).get(key) or "") for key in _PEOPLE)
        yield info["experimenter"] or ""


def _header_with_names(source: Input) -> mne.Info:
    """`read_recording` drops them, so this asks the format's reader."""
    reader = get_format(source.format).reader
    if reader == "fif":
        return mne.io.read_info(source.path)
    files = Files({source.folder / file.path: file.role for file in source.files})
    options = parse_options(source.format, source.options)
    return import_module(f"sylvian.io.readers.{reader}").read(files, options, []).info
