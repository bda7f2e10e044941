"""What a robustness check says: its finding, its methods and its warnings."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sylvian.errors import counted, joined
from sylvian.references import Citations
from sylvian.robustness.grid import worded
from sylvian.robustness.headline import Effect, Headline
from sylvian.robustness.tables import Curve
from sylvian.stats.permutations import p_of_count
from sylvian.stats.wording import format_p

Tables = Mapping[str, pd.DataFrame]


def summary(curve: Curve, tables: Tables, effect: Effect) -> dict[str, Any]:
    """It names no subject."""
    sentences = [
        _own(curve),
        _spread(curve),
        _joint(tables["joint"]),
        _choices(tables["choices"]),
        _without_each(curve, tables["without_subject"]),
        *_other_tests(tables["other_tests"], curve.alpha),
    ]
    return {
        "title": effect.title,
        "unit": effect.unit,
        "alpha": curve.alpha,
        "variants": len(curve.settings),
        "skipped": len(tables["skipped"]),
        "share_significant": curve.share_agreeing(curve.tests),
        "joint_p": float(tables["joint"]["p"].iloc[0]),
        "sentences": [sentence for sentence in sentences if sentence],
    }


def methods(
    curve: Curve, tables: Tables, effect: Effect, headline: Headline, cite: Citations
) -> str:
    choices = (
        f"{choice.name} ({', '.join(map(worded, choice.options))})" for choice in curve.grid.choices
    )
    skipped, draws = len(tables["skipped"]), tables["joint"]["draws"].iloc[0]
    return (
        f"Robustness was checked with a specification curve ({cite('Simonsohn2020')}) of one "
        f"effect: {effect.title}. {headline.definition} The analysis was repeated with every "
        f"combination of {joined(choices)}, where the first value is the one reported above. That "
        f"gave {counted(len(curve.settings), 'variant')}"
        f"{f', besides {skipped} that could not be computed' * bool(skipped)}. Each was tested "
        "against zero with a two-sided t-test. The joint test compared the variants' mean t with "
        f"its value under {counted(draws, 'flip')} of the subjects' signs, each "
        "applied to all variants at once. Its null hypothesis is that no variant has an effect. "
        "The same flips corrected each variant's p-value by the largest t of any. The tests were "
        "also repeated without each subject's values in turn."
    )


def warnings(curve: Curve, tables: Tables) -> list[str]:
    found = []
    if skipped := len(tables["skipped"]):
        found.append(
            f"The robustness check lacks {counted(skipped, 'variant')} that could not be computed."
        )
    if (smallest := p_of_count(0, tables["joint"]["draws"].iloc[0])) >= curve.alpha:
        found.append(
            f"With {len(curve.subjects)} subjects the joint test over the variants cannot give a "
            f"p-value under {smallest:.2g}."
        )
    found += [
        f"The variants that differ in {name} are the same, so they are no further evidence."
        for name in curve.idle_choices()
    ]
    if curve.tests["n"].nunique() > 1:
        fewest, most = curve.tests["n"].min(), curve.tests["n"].max()
        found.append(f"The variants of the robustness check have from {fewest} to {most} subjects.")
    return found


def _own(curve: Curve) -> str:
    own = curve.tests.iloc[0]
    return (
        f"With the recipe's own settings the effect is {_number(own['effect'])} (95% interval "
        f"{_number(own['ci_low'])} to {_number(own['ci_high'])}, "
        f"{'' if np.isnan(own['p_two_sided']) else 'two-sided '}{_p(own['p_two_sided'])}, "
        f"n = {own['n']:.0f})."
    )


def _spread(curve: Curve) -> str:
    effects = curve.tests["effect"]
    same = np.sign(effects) == np.sign(effects.iloc[0])
    significant = curve.tests["p_two_sided"] < curve.alpha
    opposed, repeats = int((significant & ~same).sum()), len(effects) - curve.distinct()
    return (
        f"Over {counted(len(effects), 'variant')} it runs from {_number(effects.min())} to "
        f"{_number(effects.max())}: {same.sum()} with that sign, {(same & significant).sum()} of "
        f"them significant at {curve.alpha:g}"
        f"{f', and {opposed} significant the other way' * bool(opposed)}."
        f"{f' Of all variants, {repeats} gave the very values of another.' * bool(repeats)}"
    )


def _joint(joint: pd.DataFrame) -> str:
    first = joint.iloc[0]
    return (
        f"The joint test over all variants gives {_p(first['p'])} "
        f"(mean t = {_number(first['observed'])})."
    )


def _choices(choices: pd.DataFrame) -> str:
    first = choices.iloc[0]
    if choices["varied"].nunique() < 2 or not first["variance_share"]:
        return ""
    return (
        f"The choice that matters most is {first['varied']}, with {first['variance_share']:.0%} of "
        "the variance between variants."
    )


def _without_each(curve: Curve, table: pd.DataFrame) -> str:
    table = table[np.isfinite(curve.values[:, 0])]  # others are only in other variants
    if table["p_two_sided"].isna().all():
        return ""
    return (
        f"Without any one subject, the recipe's own effect runs from "
        f"{_number(table['effect'].min())} to {_number(table['effect'].max())}, and is "
        f"significant with its own sign in {curve.agreeing(table).sum()} of {len(table)} cases."
    )


def _other_tests(tests: pd.DataFrame, alpha: float) -> list[str]:
    sentences = [
        f"{name} finds nothing."
        if np.isnan(p)
        else f"{name} finds {'an effect' if p <= alpha else 'nothing'} (smallest {_p(p)})."
        for name, p in zip(tests["test"], tests["p"], strict=True)
    ]
    caution = "What such a test finds may be at another time, or of the other sign."
    return sentences + [caution] * bool((tests["p"] <= alpha).any())


def _number(value: float) -> str:
    return f"{value:.3g}".replace("-", "−", int(value < 0))


def _p(p: float) -> str:
    return "no test" if np.isnan(p) else format_p(p)
