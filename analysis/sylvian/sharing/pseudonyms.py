"""Names for subjects that say nothing of their labels or their order."""

import hmac
from collections.abc import Iterable
from itertools import count

# No vowels, so that no pseudonym is a word, and no digits, so that none passes for a label.
_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"
_LENGTH = 4


def assign_pseudonyms(labels: Iterable[str], key: bytes) -> dict[str, str]:
    """Label -> pseudonym, in the order of the pseudonyms. The same key gives the same ones."""
    labels = sorted(labels)
    given: dict[str, str] = {}
    taken = set(labels)
    for label in labels:
        candidates = (_draw(key, f"{attempt}:{label}") for attempt in count())
        given[label] = next(name for name in candidates if name not in taken)
        taken.add(given[label])
    return dict(sorted(given.items(), key=lambda pair: pair[1]))


def _draw(key: bytes, text: str) -> str:
    digest = hmac.digest(key, text.encode(errors="replace"), "sha256")
    return "".join(_LETTERS[byte % len(_LETTERS)] for byte in digest[:_LENGTH])
