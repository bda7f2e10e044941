"""Which tiers of which TextGrids have the words and syllables of a sound. Opens no file."""

import re
from collections.abc import Sequence

from sylvian.errors import Problem, RecipeError, list_names, suggest
from sylvian.io import names
from sylvian.io.inputs import Input
from sylvian.pipelines.speech_tracking.speech.matching import closest
from sylvian.pipelines.speech_tracking.speech.settings import Speech

# With the names that the Montreal and Munich aligners give, and any speaker's name in front.
_USUAL = {
    kind: re.compile(rf"(?i)(?:.* - )?(?:{usual})")
    for kind, usual in {
        "word": "words?|ort|ort-mau",
        "syllable": "syllables?|syll?s?|mas|nuclei",
        "phone": "phon(?:e|eme)?s?|mau|segments?",
    }.items()
}


def check_tier_names(grids: Sequence[Input], settings: Speech) -> None:
    known = list(dict.fromkeys(tier for each in grids for tier in each.contents.events))
    for kind in _USUAL:
        if (name := getattr(settings, f"{kind}_tier")) and not any(
            _is_called(tier, kind, name) for tier in known
        ):
            message = f"No attached TextGrid has the tier '{name}'. {suggest(name, known)}"
            raise RecipeError(Problem(f"speech.{kind}_tier", message))


def grids_of(
    recording: Input, sound: Input | None, sounds: Sequence[Input], grids: Sequence[Input]
) -> list[Input]:
    """Those named after the sound file, or else those with the recording's labels."""
    if sound is None:
        return closest(grids, recording)
    paired = [(each, _namesake(each, sounds)) for each in grids]
    own = [each for each, namesake in paired if namesake == sound]
    nameless = [each for each, namesake in paired if namesake is None]
    is_only = len(closest(sounds, recording)) == 1
    return closest(own, recording) or (closest(nameless, recording) if is_only else [])


def tiers_in(
    grids: Sequence[Input], settings: Speech, warnings: list[str]
) -> dict[str, tuple[Input, str]]:
    """ "word", and "syllable" or else "phone" -> the TextGrid and its tier."""
    found: dict[str, tuple[Input, str]] = {}
    prefers_phones = settings.phone_tier and not settings.syllable_tier
    for kind in ("word", "phone") if prefers_phones else _USUAL:
        if kind == "phone" and "syllable" in found:
            break
        offered = [
            (grid, tier)
            for grid in grids
            for tier, count in grid.contents.events.items()
            if count and _is_called(tier, kind, getattr(settings, f"{kind}_tier"))
        ]
        if len(offered) == 1:
            found[kind] = offered[0]
        elif offered:
            listed = list_names((f"{tier} of {grid.name}" for grid, tier in offered), 4)
            warnings.append(
                f"Several tiers could hold the {kind}s, so none is counted: {listed}. Name one "
                f"with speech.{kind}_tier, or keep one TextGrid."
            )
    if grids and not found:
        warnings.append(
            f"{list_names(each.name for each in grids)} gave no word or syllable rates. Name the "
            "tiers with speech.word_tier and speech.syllable_tier."
        )
    return found


def _is_called(tier: str, kind: str, name: str | None) -> bool:
    return tier.casefold() == name.casefold() if name else bool(_USUAL[kind].fullmatch(tier))


def _namesake(grid: Input, sounds: Sequence[Input]) -> Input | None:
    """story.wav for story_words.TextGrid, and not for story2.TextGrid."""
    stem = names.stem(grid.name).casefold()
    alike = [
        each
        for each in sounds
        if (each.subject == grid.subject or None in (each.subject, grid.subject))
        and re.match(rf"{re.escape(names.stem(each.name).casefold())}(?![^\W_])", stem)
    ]
    return max(alike, key=lambda e: (len(e.name), e.path.parent == grid.path.parent), default=None)
