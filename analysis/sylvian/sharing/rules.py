"""What an analysis declares, so that its results can be shared."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from operator import attrgetter

from sylvian.engine.results import Result

# Warnings that any analysis can have. A star stands for numbers and for names from the recipe.
_GENERAL_WARNINGS = ("The conditions * and * share trials.",)
_OF_VARIANTS = re.compile(r"In [\d,]+ variants? of the robustness check: ")
_REWORDED_WARNINGS = {
    "pools the tasks": "A condition pools several tasks.",
    "Excluded from the study": "Some subjects or recordings were excluded from the study.",
    "In the trash, and so left out": "Some recordings had been deleted, and were left out.",
    "These subjects are missing": "Some subjects are missing, as their files failed to import.",
    "MaxFilter has not corrected it": "Data was recorded with active shielding, and not corrected.",
    "trials, not single trials": "A recording holds averages, not single trials.",
    "is cut short": "A recording is cut short.",
    "failed to import": "Some recordings failed to import, and are not part of it.",
    "No trial comes from": "Some recordings gave no trials.",
    "still being imported": "Files that were still being imported are not part of it.",
    "counts as one of its own": "Some files name no subject, so each counts as one of its own.",
    "own rejected_productions": "The recipe's own rejected productions differ from the study's.",
    "rejected in an earlier version": "Productions rejected in a replaced file were not left out.",
    "were read from their names": "Some files' labels were read from their names, unconfirmed.",
}


@dataclass(frozen=True)
class Sharing:
    group_tables: tuple[str, ...] = ()
    group_arrays: tuple[str, ...] = ()
    # These name subjects in a `subject` column or dimension, and nowhere else.
    subject_tables: tuple[str, ...] = ()
    subject_arrays: tuple[str, ...] = ()
    summary_keys: tuple[str, ...] = ()  # those that say nothing of any one subject
    # Warnings that pass whole. A star stands for numbers and for names from the recipe.
    general_warnings: tuple[str, ...] = ()
    # A phrase of a warning that names subjects or files -> what is said in its place.
    reworded_warnings: Mapping[str, str] = field(default_factory=dict)
    # For sections that may rest on only some of the subjects: what each shows -> how many it has.
    sample_sizes: tuple[Callable[[Result], Mapping[str, int]], ...] = ()
    methods: Callable[[Result], str] = attrgetter("methods")  # with no subject named

    def including(self, *parts: "Sharing") -> "Sharing":
        """With what the parts of an analysis declare for themselves."""
        merged = vars(self).copy()
        for part in parts:
            merged["reworded_warnings"] = {**merged["reworded_warnings"], **part.reworded_warnings}
            for name, listed in vars(part).items():
                if isinstance(listed, tuple):
                    merged[name] += listed
        return Sharing(**merged)

    def shared_warnings(self, warnings: Iterable[str]) -> list[str]:
        """An outsider is told how many more there are: a silent gap would flatter the result."""
        worded = [self._shared_warning(warning) for warning in warnings]
        shared = list(dict.fromkeys(filter(None, worded)))
        if count := worded.count(""):
            shared.append(
                f"{count} {'further ' * bool(shared)}warning{' is' if count == 1 else 's are'} "
                "withheld, because warnings can name subjects or files. Ask whoever shared this."
            )
        return shared

    def _shared_warning(self, warning: str) -> str:
        if of_variants := _OF_VARIANTS.match(warning):
            own = self._shared_warning(warning[of_variants.end() :])
            return own and of_variants[0] + own
        for phrase, instead in {**_REWORDED_WARNINGS, **self.reworded_warnings}.items():
            if phrase in warning:
                return instead
        for form in (*_GENERAL_WARNINGS, *self.general_warnings):
            if re.fullmatch(".+".join(map(re.escape, form.split("*"))), warning):
                return warning
        return ""


def sharing_of(analysis: str) -> Sharing:
    return import_module(f"sylvian.pipelines.{analysis.replace('-', '_')}.sharing").SHARING
