"""Reading labels from paths by a pattern such as `{subject}/{task}_{run}`."""

import re

from sylvian.errors import InputError, suggest
from sylvian.io import names
from sylvian_platform.services.labelled import LABELS, PREFIXES

MAX_PATTERN = 200
_TOKEN = re.compile(r"(\{[^{}]*\})")


class LabelPattern:
    """It is laid against the end of a path. `*` stands for any text but a slash.

    The expression is built of atomic groups, so no pattern can make it try many ways to match.
    """

    def __init__(self, pattern: str) -> None:
        pattern = pattern.strip().replace("\\", "/").strip("/")
        _check(pattern)
        # P-01 is one label, unless the pattern itself has hyphens between its parts.
        letter = r"[^\W_]" if "-" in pattern else r"(?:[^\W_]|-)"
        self._levels = [_compiled(level, letter) for level in pattern.split("/")]

    def labels_of(self, path: str) -> dict[str, str] | None:
        """The labels that the pattern names, or None if the path does not fit."""
        *folders, name = path.split("/")[-len(self._levels) :]
        if len(folders) + 1 < len(self._levels):
            return None
        for ending in (names.plain_stem(name), names.stem(name), name):
            parts = zip(self._levels, [*folders, ending], strict=True)
            matches = [found for level, text in parts if (found := level.fullmatch(text))]
            if len(matches) == len(self._levels):
                return {
                    label: text.removeprefix(PREFIXES[label])
                    for found in matches
                    for label, text in found.groupdict().items()
                }
        return None


def _check(pattern: str) -> None:
    if len(pattern) > MAX_PATTERN:
        raise InputError(f"A pattern has at most {MAX_PATTERN} characters.")
    labels = [_label(token) for token in _TOKEN.findall(pattern)]
    if set("{}") & set(_TOKEN.sub("", pattern)):
        raise InputError("A brace in the pattern has no partner. Write a label as {subject}.")
    if not labels:
        raise InputError("The pattern names no label. Try one such as {subject}_{task}_{run}.")
    for label in labels:
        if label not in LABELS:
            raise InputError(f"There is no label '{label}'. {suggest(label, LABELS)}")
        if labels.count(label) > 1:
            raise InputError(f"The pattern has {{{label}}} twice. Put * in place of one.")
    if re.search(r"\}\**\{", pattern):
        raise InputError("Nothing shows where one label ends. Put what is between them, such as _.")


def _label(token: str) -> str:
    return token[1:-1].strip().lower()


def _compiled(level: str, letter: str) -> re.Pattern[str]:
    """A label runs up to the text that follows it, and a star up to where the next part fits."""
    expression = ""
    parts = level.split("*")
    for number, part in enumerate(parts):
        texts = [re.escape(text) for text in _TOKEN.split(part)[::2]]
        if number == len(parts) - 1:
            texts[-1] += r"\Z"
        fitting = texts[0] + "".join(
            f"(?>(?P<{_label(token)}>(?=[^\\W_]){letter}+{'?' if following else ''}){following})"
            for token, following in zip(_TOKEN.findall(part), texts[1:], strict=True)
        )
        expression += f"(?>.*?{fitting})" if number else fitting
    return re.compile(expression, re.IGNORECASE | re.DOTALL)
