"""The tables of a check: its joint test, other tests, and its variants."""

import numpy as np
import pandas as pd

from sylvian_frontend.results.blocks import Table
from sylvian_frontend.results.robustness.data import Check
from sylvian_frontend.results.wording import MISSING, number, p_value

_MOST_ROWS = 100  # a thousand would make the page slow


def joint(check: Check) -> Table:
    table = check.table("joint")
    forms = {"median effect": check.effect, "share significant": _signed_share}
    shown = {
        "Over all variants": table["statistic"].str.capitalize(),
        "Observed": [
            forms.get(name, lambda value: number(value, 2))(value)
            for name, value in zip(table["statistic"], table["observed"], strict=True)
        ],
        "p": table["p"].map(p_value),
    }
    return Table(
        "robustness-joint",
        "Joint test",
        f"Two-sided, from {table['draws'].iloc[0]:,} flips of the subjects’ signs, each applied to "
        "all variants at once. The null hypothesis is that no variant has an effect. Report the "
        "first row. A small p says nothing of any one variant, and is no licence to pick the best.",
        pd.DataFrame(shown),
        table,
    )


def other_tests(check: Check) -> Table:
    table = check.table("other_tests")
    p = ["no candidate" if np.isnan(each) else p_value(each) for each in table["p"]]
    return Table(
        "robustness-other-tests",
        "Tests that need no window",
        "From the recipe’s own result. They are not part of the joint test. A test that searches "
        "widely has less power than one that is aimed well, and what it finds may be at another "
        "time or of the other sign.",
        pd.DataFrame({"Test": table["test"], "Smallest p": p}),
        table,
    )


def variants(check: Check) -> Table:
    first = check.variants.head(_MOST_ROWS)
    intervals = [
        MISSING if np.isnan(low) else f"[{check.effect(low)}, {check.effect(high)}]"
        for low, high in zip(first["ci_low"], first["ci_high"], strict=True)
    ]
    tests = {
        "n": first["n"],
        "Effect": first["effect"].map(check.effect),
        "95% CI": intervals,
        "t": first["t"].map(lambda t: number(t, 2)),
        "p": first["p_two_sided"].map(p_value),
        "Corrected p": first["p_adjusted"].map(p_value),
    }
    return Table(
        "robustness-variants",
        "Every variant",
        "Variant 1 is the recipe’s own. Each has a two-sided t-test against zero. The corrected p "
        "allows for having tried them all, by the largest t under the joint test’s flips: it is "
        f"the one to quote for a variant that was picked after looking.{_cut(check.variants)}",
        _shown(check, first, tests),
        check.variants,
        folded=len(first) > 12,
    )


def skipped(check: Check) -> Table:
    table = check.table("skipped")
    first = table.head(_MOST_ROWS)
    return Table(
        "robustness-skipped",
        "Variants that could not be computed",
        f"They are in no figure and no test.{_cut(table)}",
        _shown(check, first, {"Reason": first["reason"]}),
        check.with_options(table),
        folded=len(first) > 12,
    )


def _shown(check: Check, rows: pd.DataFrame, more: dict[str, object]) -> pd.DataFrame:
    options = check.chosen.loc[rows["variant"]].rename(columns=check.titles).set_index(rows.index)
    return pd.concat([rows["variant"].rename("Variant"), options, pd.DataFrame(more)], axis=1)


def _cut(table: pd.DataFrame) -> str:
    rest = f" These are the first {_MOST_ROWS}, and the download has all {len(table):,}."
    return rest * (len(table) > _MOST_ROWS)


def _signed_share(share: float) -> str:
    return f"{abs(share):.0%}" + (f", {'above' if share > 0 else 'below'} zero" if share else "")
