"""Refusals and warnings for cleaning steps that some subject's data cannot support."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from sylvian.errors import Problem, RecipeError, list_names
from sylvian.recipes.cleaning.rejection import MinTrials
from sylvian.recipes.cleaning.step import CleaningStep, SubjectData


def report_obstacles(
    steps: Sequence[CleaningStep],
    skipped: Mapping[str, list[str]],
    known: Mapping[str, SubjectData],
    warnings: list[str],
) -> None:
    """`skipped` gives each subject's obstacle to each step, or "" where there is none."""
    problems = []
    for index, step in enumerate(steps):
        hindered = defaultdict(list)
        for subject, reasons in skipped.items():
            if reasons[index]:
                hindered[reasons[index]].append(subject)
        for reason, labels in hindered.items():
            everyone = len(labels) == len(known)
            whom = "" if everyone else f" for subject{'s' * (len(labels) > 1)} {list_names(labels)}"
            if not step.optional:
                remedy = "Mend that, remove the step, or let it be skipped (optional: true)."
                message = f"{step.label} cannot run{whom}: {reason}. {remedy}"
                problems.append(Problem(f"cleaning.{step.step}", message))
            elif not (everyone and all(step.is_needless(known[label]) for label in labels)):
                warnings.append(f"{step.label} is skipped{whom}: {reason}.")
    if problems:
        raise RecipeError(*problems)


def refuse_too_few_events(steps: Sequence[CleaningStep], known: Mapping[str, SubjectData]) -> None:
    """Even where `min_trials` is optional: to skip it would let in those whom it is to keep out."""
    fewest = max((step.count for step in steps if isinstance(step, MinTrials)), default=0)
    short = [
        f"subject {subject} has {count} of {condition}"
        for subject, data in known.items()
        for condition, count in data.counts.items()
        if count < fewest
    ]
    if short:
        message = (
            f"Each condition needs {fewest} trials, but before any is dropped {list_names(short)}. "
            "Leave such subjects out (exclude_subjects), or lower the count of min_trials."
        )
        raise RecipeError(Problem("cleaning", message))
