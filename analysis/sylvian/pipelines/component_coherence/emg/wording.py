"""The methods text, the warnings, and why there is no test."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from sylvian.cleaning.ica.templates import FEWEST_CHANNELS, THRESHOLDS
from sylvian.errors import counted, list_names
from sylvian.pipelines.component_coherence.emg.choosing import LEAST_SHARE, Chosen, explaining
from sylvian.pipelines.component_coherence.emg.design import Design
from sylvian.pipelines.component_coherence.emg.subjects import Speaker
from sylvian.references import Citations
from sylvian.stats.permutations import smallest_p
from sylvian.timing import in_words

_BRIEF = 0.05  # of the epoch. A test that needs more could miss a whole utterance
_TEMPLATES = {
    "user": "The template was a component that the user named.",
    "channel": "Of the components that best explained each subject's lip channel (at least "
    f"{LEAST_SHARE:.0%} of its variance), the one whose map was most like the others' was the "
    "template.",
}


def untested(tests: pd.DataFrame, design: Design) -> str:
    if len(tests):
        return ""
    if len(design.conditions) < 2:
        return "Lip EMG was not tested, as there is only one condition."
    if not design.permutations:
        return "Lip EMG was not tested, as the recipe asks for no permutations."
    return "Lip EMG was not tested, as that takes two subjects who have it in both conditions."


def warnings(
    speakers: Mapping[str, Speaker], chosen: Chosen, design: Design, tests: pd.DataFrame
) -> list[str]:
    open_cases = {name: own for name, own in speakers.items() if name not in chosen.judged}
    with_channel = {name: own for name, own in open_cases.items() if own.channel is not None}
    about = {
        "The lip channel is absent, bad or flat in {}, and gives no EMG there.": [
            name
            for name, own in speakers.items()
            if own.channel is None and any(design.channels.values())
        ],
        "The maps of the lip components chosen for {} have changed, so those choices are not "
        "used. Choose them again.": chosen.stale,
        "No lip component was found in {}, so none is kept out of the clusters there. You can "
        "choose one under Lip EMG.": [name for name in open_cases if name not in chosen.automatic],
        "The lip component of {} was matched by its map, but is not one that explains the lip "
        "channel. Check it under Lip EMG.": [
            name
            for name, own in with_channel.items()
            if name in chosen.automatic and chosen.automatic[name] != explaining(own)
        ],
    }
    found = [
        text.format(f"subject{'s' * (len(whom) > 1)} {list_names(whom)}")
        for text, whom in about.items()
        if whom
    ]
    return found + _limits(tests, design)


def _limits(tests: pd.DataFrame, design: Design) -> list[str]:
    found = []
    for signal, own in tests.groupby("signal"):
        n = own["n_subjects"].min()
        least = smallest_p(n, design.permutations)
        if (share := least / design.alpha) >= 1:
            found.append(
                f"No difference in the EMG of the lip {signal} can be significant: with {n} "
                f"subjects and these permutations, the smallest possible p is {least:.3g}."
            )
        elif share > _BRIEF and not own["significant"].any():
            found.append(
                f"Nothing passed in the EMG of the lip {signal}, but with {n} subjects and these "
                f"permutations FDR passes no difference that fills less than {share:.0%} of the "
                "epoch."
            )
    return found


def methods(about: Mapping[str, Any], design: Design, cite: Citations) -> list[str]:
    choice = " ".join(filter(None, [_matching(about, design, cite), _agreement(about, cite)]))
    return [choice, _emg(about, design, cite)]


def _matching(about: Mapping[str, Any], design: Design, cite: Citations) -> str:
    if not about["template"]:
        return (
            f"No component explained {LEAST_SHARE:.0%} of the variance of a lip channel, so there "
            "was no template for the lips' component."
        )
    if about["n_subjects"] == 1:
        how = "named by the user" if design.template else "that best explained the lip channel"
        return f"The lips' component was taken to be the one {how}."
    said = (
        "The lips' component was sought in each subject by the two passes of template correlation "
        f"of CORRMAP ({cite('Viola2009')}), with at most one component a subject. "
        f"{_TEMPLATES[about['template']]} Maps were correlated over the scalp channels that they "
        f"shared (at least {FEWEST_CHANNELS}), in the average reference"
    )
    lips = ", and over the lip channel, scaled to the size of the average scalp channel"
    said += lips * bool(about["n_channels"]) + "."
    if about["threshold"] is None:
        least = design.threshold or min(THRESHOLDS)
        return f"{said} No other subject had a map that correlated with it above {least:g}."
    chosen = (
        f" (chosen from {min(THRESHOLDS):.2f} to {max(THRESHOLDS):.2f} for the likeness of the "
    )
    chosen += "two passes' mean maps)"
    return (
        f"{said} At a threshold of r = {about['threshold']:g}{chosen * (not design.threshold)}, "
        f"{about['n_automatic']} of {about['n_subjects']} subjects had one. The mean correlation, "
        f"through Fisher's z, was {about['automatic_mean_r']:.3f}, and the similarity index "
        f"{about['similarity']:.3f}."
    )


def _agreement(about: Mapping[str, Any], cite: Citations) -> str:
    if not (found := about["agreement"]):
        return ""
    alpha = "undefined" if found["alpha"] is None else f"{found['alpha']:z.2f}"
    return (
        f"The user judged {counted(found['n_subjects'], 'subject')}, with the automatic choices in "
        f"view, and agreed with them in {found['n_agreed']}. Where the two differed, "
        "the user's was used. "
        f"Krippendorff's alpha for nominal data ({cite('Hayes2007')}) was {alpha}, with the "
        f"{found['n_components']} components of those subjects as units, each the lips' or not."
    )


def _emg(about: Mapping[str, Any], design: Design, cite: Citations) -> str:
    counts = {
        "the lip channel": about["n_channels"],
        "the lips' component, as the RMS of its projection on the scalp": about["n_components"],
    }
    signals = [f"{name} ({counted(n, 'subject')})" for name, n in counts.items() if n]
    if not signals:
        return "There was no lip EMG to compare."
    said = (
        f"EMG was taken from {' and from '.join(signals)}, and was limited to "
        f"{design.low_pass:g} Hz and below. It was full-wave rectified in each trial, about that "
        f"trial's mean in the baseline ({in_words(design.baseline)}), and averaged in each "
        "condition."
    )
    if about["untested"]:
        return f"{said} {about['untested']}"
    first, second = design.conditions[:2]
    return (
        f"{said} At each sample, {first} was compared with {second} by a two-sided paired "
        f"permutation t-test ({design.permutations:,} permutations, or all where there are fewer), "
        "whose null hypothesis is that a subject's two conditions can be swapped. The false "
        f"discovery rate over time was held at {design.alpha:g} for each signal "
        f"({cite('Benjamini1995')})."
    )
