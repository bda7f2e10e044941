"""Take a free-form path such as `Subj 3/day2/covert_block1.edf` apart."""

import re
from dataclasses import dataclass, field

from sylvian.io import names

_START, _END = r"(?<![^\W\d_])", r"(?!\d)"
_KEYWORDS = {
    "subject": "subject|subj|sbj|sub|participant|patient|proband",
    "session": "session|sess|ses|visit|day",
    "run": "run|block|blk",
}
_STATED = {
    label: re.compile(rf"{_START}(?:{words})[ _.-]?(\d{{1,6}}){_END}", re.IGNORECASE)
    for label, words in _KEYWORDS.items()
}
_BIDS_PAIR = re.compile(r"(?<![^\W_])(?:sub|ses|run|acq|proc|rec|split|space|desc)-[^\W_]+", re.I)
_ISO_DATE = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-_.]?(0[1-9]|1[0-2])[-_.]?([0-3]\d)(?:[T_]\d{6})?(?!\d)"
)
_OTHER_DATE = re.compile(r"(?<!\d)\d\d?([-.])\d\d?\1(?:\d\d){1,2}(?!\d)")
_GLUED_RUN = re.compile(r"(?<=\d)(?=[rR]\d\d?(?!\d))")  # S001R04
# Words for the kind of file or its processing, which say nothing of who or what was recorded.
_FILLER = re.compile(
    r"(?:raw|data|dataset|meg|eeg|ieeg|ecog|seeg|epo|epochs?|t?sss|mc|ica|filt|filtered|clean"
    r"|cleaned|preproc|final|copy|export|file|rec|recordings?|scan|test|set|exp|study|v"
    r"|audio|wav|mic|words|phones|onsets?|events|electrodes|task)\d*|(?:19|20)\d\d",
    re.IGNORECASE,
)


@dataclass
class Words:
    stated: dict[str, str] = field(default_factory=dict)  # label -> the number after its keyword
    date: str = ""  # year, month and day
    folders: list[list[str]] = field(default_factory=list)  # the other words, outermost first
    name: list[str] = field(default_factory=list)

    @property
    def all(self) -> list[str]:
        return [word for part in (*self.folders, self.name) for word in part]


def take_apart(path: str) -> Words:
    words = Words()
    words.folders = [_other_words(folder, words) for folder in names.folders(path)]
    words.name = _other_words(names.plain_stem(path), words)
    return words


def _other_words(text: str, words: Words) -> list[str]:
    """Note the keywords and date in `words`, where later parts of a path win."""
    if date := _ISO_DATE.search(text):
        words.date = "".join(date.groups())
    text = _OTHER_DATE.sub(" ", _ISO_DATE.sub(" ", _BIDS_PAIR.sub(" ", text)))
    for label, pattern in _STATED.items():
        if found := pattern.search(text):
            words.stated[label] = found[1]
            # 12a and 12b may be two people.
            if label == "subject" and (letter := re.match(r"[a-z](?![^\W_])", text[found.end() :])):
                words.stated[label] += letter[0]
                text = text[: found.end()] + text[found.end() + 1 :]
            text = pattern.sub(" ", text)
    found_words = re.findall(r"[^\W_]+", _GLUED_RUN.sub(" ", text))
    return [word for word in found_words if not _FILLER.fullmatch(word)]
