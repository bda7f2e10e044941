"""The marker and head-shape files of KIT recordings.

Another person's head shape gives a plausible but wrong result, so a file is attached only where
the names leave no doubt.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sylvian.errors import list_names
from sylvian.io import names
from sylvian.io.companions import Matches
from sylvian.io.companions.ctf import MARKER_FILE

ROLE_TITLES = {"marker": "marker", "head-points": "head-point", "head-shape": "head-shape"}
_ROLE_WORDS = {
    "marker": r"(?:pre|post)?(?:mrk|markers?)(?:pre|post)?",
    "head-points": r"elp|points?|stylus",
    "head-shape": r"hsp|hs|headshape|shape|surface|basic",
}
_ROLE_SUFFIXES = {".mrk": "marker", ".elp": "head-points", ".hsp": "head-shape"}
_FILLER = "|".join([*_ROLE_WORDS.values(), "pre|post|before|after|acq|head|laser|raw|meg|epochs?"])
_EPOCHS = re.compile(r"(.+?)(?:[-_]epo(?:chs?)?)?\.raw", re.IGNORECASE)
_EVENT_LIST = re.compile(r"(.+)(?:[-_]eve\.txt|\.eve)", re.IGNORECASE)
_RUN = re.compile(r"(?:run|block|blk|part)\d+")


@dataclass(frozen=True)
class _Name:
    path: str
    entities: dict[str, str]
    words: tuple[str, ...]  # what is left to tell whose file it is

    @property
    def detail(self) -> tuple[int, int]:
        return len(names.folders(self.path)), len(self.entities) + len(self.words)


def match(mains: Sequence[str], others: Sequence[str]) -> Matches:
    roles = {path: role for path in (*mains, *others) if (role := _role(path))}
    recordings = [_parse(path) for path in mains if path not in roles]
    matches = Matches(files={recording.path: {} for recording in recordings})
    offers: dict[tuple[str, str], list[_Name]] = {}
    by_subject: dict[str | None, list[_Name]] = {}
    for recording in recordings:
        by_subject.setdefault(recording.entities.get("sub"), []).append(recording)
    for path, role in roles.items():
        subject = names.entities(path).get("sub")
        possible = by_subject.get(subject, []) if subject else recordings
        companion, owners = _owners(_parse(path), role, possible)
        matches.unused[path] = (
            f"No KIT recording goes with this {ROLE_TITLES[role]} file. Add it together with its "
            "recording, and start both names alike, such as sub-01_meg.con and sub-01.hsp."
        )
        if owners and not _is_one_sitting(companion, owners):
            matches.unused[path] = (
                f"It could belong to {_listed(owners)}, which may be different people or "
                "sessions. Put the subject and session in its name, such as sub-01_ses-1."
            )
            continue
        for owner in owners:
            offers.setdefault((owner.path, role), []).append(companion)

    for (main, role), offered in offers.items():
        chosen = _choose(role, offered)
        reason = f"{names.file_name(main)} uses {_listed(chosen)} instead."
        if not chosen:
            reason = (
                f"Several {ROLE_TITLES[role]} files fit {names.file_name(main)} "
                f"({_listed(offered)}), so none is used. Keep only the right one."
            )
            matches.warnings[main].append(reason)
        matches.unused |= {companion.path: reason for companion in offered}
        matches.files[main] |= {companion.path: role for companion in chosen}
        for companion in chosen:
            if not companion.detail[1] and "sub" in names.entities(main):
                matches.warnings[main].append(
                    f"{_listed([companion])} names no subject. It is used because this is the "
                    "only subject beside it."
                )
    _attach_event_lists(matches, others)
    return matches


def _attach_event_lists(matches: Matches, others: Sequence[str]) -> None:
    """Exported epochs take their names from a list: `a-epoch.raw` from `a-eve.txt`."""
    lists = {found[1]: path for path in others if (found := _EVENT_LIST.fullmatch(path))}
    for main, own in matches.files.items():
        if found := _EPOCHS.fullmatch(main):
            path = lists.get(main[: -len(".raw")]) or lists.get(found[1])
            own |= {path: "event-list"} if path else {}


def in_time_order(markers: Sequence[str]) -> list[str]:
    """A recording's marker files, that from before it first."""
    ordered = _choose("marker", [_parse(path) for path in markers]) if markers else []
    return [found.path for found in ordered] if len(ordered) == len(markers) else list(markers)


def _role(path: str) -> str | None:
    suffix = names.suffix(path)
    if names.dataset_of(path) or names.file_name(path).lower() == MARKER_FILE:
        return None
    if suffix in _ROLE_SUFFIXES:
        return _ROLE_SUFFIXES[suffix]
    possible = {".sqd": ["marker"], ".con": ["marker"], ".txt": ROLE_TITLES, ".pos": ROLE_TITLES}
    text = _unlabelled(path)
    for role in possible.get(suffix, ()):
        if re.search(rf"(?<![a-z])(?:{_ROLE_WORDS[role]})(?![a-z])", text):
            return role
    return None


def _after_label(entity: re.Match[str]) -> str:
    """What follows the label in a match such as `sub-01-mrk`."""
    [label] = names.entities_in(entity[0]).values()
    return entity[2].removeprefix(label)


def _parse(path: str) -> _Name:
    text = _unlabelled(path)
    # The 1 of marker1 counts measurements, not people.
    text = re.sub(r"(?<![a-z])(mrk|markers?)[-_ ]?[12](?![\d.])", r"\1", text)
    text = re.sub(rf"(?<![^\W\d_])(?:{_FILLER})(?![^\W\d_])", "_", text)
    return _Name(path, names.entities(path), _words(text))


def _words(text: str) -> tuple[str, ...]:
    """A number stays with the word before it, so `S_1` is not found in `S_2_1`."""
    joined = re.sub(r"(?<![^\W_])([^\W\d_]+)[-_ ](?=\d+(?![^\W_]))", r"\1", text.lower())
    return tuple(re.findall(r"[^\W_]+", joined))


def _owners(companion: _Name, role: str, recordings: list[_Name]) -> tuple[_Name, list[_Name]]:
    """The recordings that the companion's name fits, and the part of its name that did."""
    near = [
        recording
        for recording in recordings
        if names.is_at_or_above(companion.path, recording.path)
        and all(
            names.same_label(key, label, recording.entities.get(key))
            for key, label in companion.entities.items()
        )
    ]
    labelled = "sub" in companion.entities
    owners = [
        recording
        for recording in near
        if set(companion.words) <= set(recording.words)
        and (labelled or companion.words[:1] in ((), recording.words[:1]))
    ]
    if namesakes := [owner for owner in owners if owner.words == companion.words and not labelled]:
        runs = [owner for owner in owners if all(map(_RUN.fullmatch, _extra(companion, owner)))]
        return companion, namesakes + [owner for owner in runs if owner not in namesakes]
    if owners:
        return companion, owners

    if role == "marker" and companion.words[-1:] in (("1",), ("2",)):
        shorter = replace(companion, words=companion.words[:-1])
        if owners := [recording for recording in near if recording.words == shorter.words]:
            return shorter, owners
    # A name of the lab's own, such as scan.hsp, beside recordings that were given sub- labels.
    if all("sub" in recording.entities and not recording.words for recording in near) and (
        labelled or not any(map(names.has_digit, companion.words))
    ):
        return replace(companion, words=()), near
    return companion, []


def _extra(companion: _Name, recording: _Name) -> frozenset[str]:
    below = names.folders(recording.path)[len(names.folders(companion.path)) :]
    place = _words(names.ENTITY.sub("", "/".join(below)))
    return frozenset((*recording.words, *place)) - {*companion.words, *names.DATATYPE_FOLDERS}


def _is_one_sitting(companion: _Name, owners: list[_Name]) -> bool:
    """Whether the recordings can only be runs of one person in one session."""
    if len({(owner.entities.get("sub"), owner.entities.get("ses")) for owner in owners}) > 1:
        return False
    extras = [_extra(companion, owner) for owner in owners]
    differing = frozenset.union(*extras) - frozenset.intersection(*extras)
    differing = frozenset(word for word in differing if not _RUN.fullmatch(word))
    if "sub" in owners[0].entities or any(map(names.has_digit, companion.words)):
        # The person is known, so words name tasks and small numbers count runs.
        return all(re.fullmatch(r"\D+|\d\d?", word) for word in differing)
    return not differing


def _choose(role: str, offered: list[_Name]) -> list[_Name]:
    """The files to use, out of those that fit. Empty if the names do not decide."""
    most = max(companion.detail for companion in offered)
    best = [companion for companion in offered if companion.detail == most]
    if role != "marker":
        # A digitizer's own file and a text export of it hold the same points.
        native = [found for found in best if names.suffix(found.path) in _ROLE_SUFFIXES]
        return (native or best) if len(native or best) == 1 else []
    if len(best) == 1:
        return best
    if pair := _pair(best, "pre|before", "post|after"):
        return pair
    return _pair(best, "1", "2") if len(best) == 2 else []


def _pair(markers: list[_Name], *endings: str) -> list[_Name]:
    """The one marker file for each of two moments, or nothing."""
    pair = []
    for ending in endings:
        word = rf"(?:(?<![a-z0-9])|mrk|markers?)(?:{ending})(?:(?![a-z0-9])|mrk|marker)"
        found = [marker for marker in markers if re.search(word, _unlabelled(marker.path))]
        if len(found) != 1:
            return []
        pair += found
    return pair if pair[0] != pair[1] else []


def _unlabelled(path: str) -> str:
    return names.ENTITY.sub(_after_label, names.plain_stem(path)).lower()


def _listed(files: Sequence[_Name]) -> str:
    return list_names((names.file_name(found.path) for found in files), limit=4)
