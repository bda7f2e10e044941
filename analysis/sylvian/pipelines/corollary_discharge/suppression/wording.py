"""What the result says of suppression."""

import numpy as np
import pandas as pd

from sylvian.errors import counted, list_names
from sylvian.pipelines.corollary_discharge.suppression.design import Design
from sylvian.pipelines.corollary_discharge.suppression.responses import Responses
from sylvian.references import Citations
from sylvian.stats.nested_correlation import FEWEST_IN_GROUP
from sylvian.stats.wording import format_p
from sylvian.timing import in_words

_NOT = "Suppression was not correlated with inflow, as"
NO_REGION = f"{_NOT} no electrode is known to be auditory."
NO_DISCHARGE = f"{_NOT} no prototype of this condition is a corollary discharge."
TOO_FEW = f"{_NOT} fewer than {FEWEST_IN_GROUP} auditory electrodes were modelled."
CONFOUNDED = (
    "With the trial mean left in, PDC into an electrode depends on the size of its response, as "
    "does its suppression index, so the two can correlate where all are coupled alike. Turn on "
    "subtract_evoked before you rely on those correlations."
)

_EARLY_SHARE = 0.05  # of a subject's trials. Fewer hardly move a mean


def finding(estimates: pd.DataFrame, course: pd.DataFrame | None, design: Design) -> str:
    """Only the tests that respect subjects speak here."""
    within, across = (
        estimates.set_index("estimate").to_dict("index")[name] for name in ("within", "across")
    )
    if np.isnan(within["r"]):
        return ""
    p = within["p_permutation" if design.is_tested else "p"]
    verb = "correlated" if within["r"] > 0 else "correlated negatively"
    verb = verb if p < design.alpha else "did not correlate significantly"
    whom = "this subject" if within["n_subjects"] == 1 else f"these {within['n_subjects']} subjects"
    numbers = f"r = {within['r']:z.2f}, {format_p(p)}, {within['n_electrodes']} electrodes"
    if np.isfinite(across["p"]):
        numbers += f"; across subjects {format_p(across['p'])}"
    when = ""
    if course is not None and course["within_significant"].any():
        peak = course.iloc[course["within_r"].abs().argmax()]
        when = (
            f", and over time r peaked at {peak['time']:z.2f} s "
            f"({peak['within_r']:z.2f}, corrected {format_p(peak['within_p_corrected'])})"
        )
    if not design.subtract_evoked and (when or p < design.alpha):
        when += ", though the sizes of responses alone can cause that"
    sentence = f"Its inflow {verb} with auditory suppression within {whom} ({numbers}){when}."
    return sentence.replace("-", "−")


def warnings(responses: Responses, design: Design, *, auditory: bool) -> list[str]:
    found, table = [], responses.table
    if not auditory:
        found.append(
            "No region was recognized as auditory, so the suppression index is given for all "
            "electrodes. It means suppression only in auditory cortex. Name those regions under "
            "electrodes in the recipe."
        )
    elif lacking := [s for s in design.tasks[responses.condition] if s not in responses.early]:
        found.append(
            f"These subjects have no auditory electrode, and so no suppression index: "
            f"{list_names(lacking)}."
        )
    if not table["hears"].any():
        found.append(
            f"No electrode with a suppression index responds clearly to the stimulus in "
            f"{responses.condition}. The index means suppression only if a word is heard "
            "within suppression.window."
        )
    early = [
        f"{subject} ({count} of {trials} trials)"
        for subject, (count, trials) in responses.early.items()
        if count > _EARLY_SHARE * trials
    ]
    if early:
        found.append(
            "The answer starts inside the hearing window, which draws the suppression index "
            f"towards 0, in these subjects: {list_names(early)}. End suppression.window sooner."
        )
    return found


def index_methods(responses: Responses, design: Design, *, auditory: bool) -> str:
    table = responses.table
    kind = "auditory electrode" if auditory else "electrode"
    chosen = ", in which they responded most to the stimulus" * (len(design.tasks) > 1)
    return (
        "A suppression index, (hear − speak) / (hear + speak), was computed for "
        f"{counted(len(table), kind)} ({table['active'].sum()} active) of "
        f"{counted(table['subject'].nunique(), 'subject')} in the condition "
        f"{responses.condition}{chosen}. Hear and speak were the mean envelope from "
        f"{in_words(design.window)} after the stimulus and after the articulation, with no "
        "baseline removed. The index was computed in each trial and averaged over trials."
    )


def inflow_methods(estimates: pd.DataFrame, design: Design, cite: Citations) -> str:
    pooled, within, across = estimates.to_dict("records")
    said = [
        "The index was correlated with inflow in the discharge prototype over "
        f"{pooled['n_electrodes']} active auditory electrodes (Pearson's r, two-sided)."
    ]
    if pooled["n_subjects"] > 1:
        said.append(
            "As that takes no account of subjects, the correlation was also computed with each "
            f"subject's means removed ({cite('Bakdash2017')})."
        )
    if np.isfinite(within["p_permutation"]):
        said.append(
            f"It was tested by {design.permutations:,} permutations, under the null hypothesis "
            "that a subject's electrodes are exchangeable."
        )
    whom = "this subject" if pooled["n_subjects"] == 1 else "these subjects"
    said.append(f"That inference is about {whom} only, and takes electrodes as independent.")
    if np.isfinite(across["r"]):
        said.append(
            f"For the population, the own correlations of the {across['n_subjects']} subjects "
            f"with at least {FEWEST_IN_GROUP} electrodes were Fisher-transformed, and their mean "
            "was compared with zero by a two-sided t-test."
        )
    return " ".join(said)


def time_methods(course: pd.DataFrame, source: str, design: Design, cite: Citations) -> str:
    measure = (
        f"The PDC of the prototype's connections from {source} electrodes was averaged for each of "
        f"the {course['n_electrodes'].iloc[0]} auditory electrodes that they reached, in sliding "
        f"windows of {design.smoothing * 1000:g} ms, and correlated with the index in each window."
    )
    if not design.is_tested:
        return f"{measure} This was not tested."
    return (
        f"{measure} In the original test, the index was permuted {design.permutations:,} times "
        f"over all electrodes, and stretches of two-sided p < {design.alpha:g} longer than "
        f"{design.shortest * 1000:g} ms were kept. As that does not control false positives, "
        "conclusions rest on the within-subject correlation, with whole electrodes permuted within "
        f"subjects and p corrected over time by the largest absolute r ({cite('Nichols2002')})."
    )
