"""Whether a recipe fits the data, decided before anything is queued and without opening a file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product
from math import ceil, floor, pi

from sylvian.cleaning.channels import match_channel
from sylvian.connectivity.draws import null_draws
from sylvian.errors import InputError, Problem, RecipeError, list_names, suggest
from sylvian.io.inputs import Input
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe, SensorRegion
from sylvian.recipes.cleaning.filters import Notch
from sylvian.recipes.cleaning.step import CleaningStep
from sylvian.sources.parcels import HEMISPHERES
from sylvian.stats.permutations import p_of_count
from sylvian.timing import TOLERANCE, epoch_samples, in_span, in_window, sample_times

MAX_EPOCH_SAMPLES = 6001
MAX_BAND_WIDTH = 100  # Hz
MAX_NULL_VALUES = 250_000_000  # edges x times x draws: 1 GB
_LEAVE_OUT = "or leave the subject out"


@contextmanager
def blaming(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise RecipeError(Problem(key, str(error))) from None


def table_selection(recipe: LateralizationRecipe) -> dict[str, list[str]]:
    """The levels that a recipe picks from a table. A key left at its default picks them all."""
    defaults = LateralizationRecipe()
    picked = {
        "condition": list(recipe.conditions),
        "band": list(recipe.bands) if recipe.bands != defaults.bands else [],
        "connection": [f"{first}-{second}" for first, second in recipe.connections]
        if recipe.connections != defaults.connections
        else [],
    }
    return {column: levels for column, levels in picked.items() if levels}


def check_tables(recipe: LateralizationRecipe, tables: Sequence[Input]) -> None:
    for column, picked in table_selection(recipe).items():
        known = [level for table in tables for level in table.contents.levels[column]]
        for level in (level for level in picked if level not in known):
            message = f"The table has no {column} '{level}'. {suggest(level, known)}"
            raise RecipeError(Problem(f"{column}s", message))
    _check_every_subject_has_every_condition(recipe, tables)
    for table in tables:
        first, last = table.contents.time_range or recipe.span
        for name, (start, stop) in recipe.windows.items():
            if stop <= first or start > last:
                message = f"{table.name} runs from {first:g} to {last:g} s, outside this window."
                raise RecipeError(Problem(f"windows.{name}", message))


def _check_every_subject_has_every_condition(
    recipe: LateralizationRecipe, tables: Sequence[Input]
) -> None:
    has: dict[str, list[str]] = {}
    for table in tables:
        for subject, conditions in table.contents.conditions_of.items():
            if subject not in recipe.exclude_subjects:
                has.setdefault(subject, []).extend(conditions)
    for condition in recipe.conditions or [name for own in has.values() for name in own]:
        if lacking := [subject for subject, own in has.items() if condition not in own]:
            message = (
                f"These subjects have no rows for {condition}: {list_names(lacking)}. Add the "
                "rows, leave the subjects out, or analyse only the conditions that all have."
            )
            raise RecipeError(Problem("exclude_subjects", message))


def check_channels(
    recipe: LateralizationRecipe, regions: Mapping[str, SensorRegion], recordings: Sequence[Input]
) -> None:
    for source in recordings:
        found = {name: _find_channels(name, regions[name], recipe, source) for name in regions}
        for first, second in recipe.connections:
            channels = found[first] + found[second]
            for channel in (channel for channel in channels if channels.count(channel) > 1):
                message = f"The channel {channel} appears twice in {first} and {second}."
                raise RecipeError(Problem("regions", message))


def _find_channels(
    name: str, region: SensorRegion, recipe: LateralizationRecipe, source: Input
) -> list[str]:
    found = []
    for wanted in (channel for side in HEMISPHERES for channel in getattr(region, side)):
        channel = match_channel(wanted, source.contents.channels)
        if channel is None:
            listed = name in recipe.regions
            hint = suggest(wanted, source.contents.channels) if listed else ""
            remedy = hint or f"List the left and right channels of the region {name}."
            message = f"Subject {source.subject}: {source.name} has no channel '{wanted}'. {remedy}"
            raise RecipeError(Problem(f"regions.{name}" if listed else "regions", message))
        found.append(channel)
    return found


def available_epoch(
    recipe: LateralizationRecipe, recordings: Sequence[Input], sfreq: float, warnings: list[str]
) -> tuple[float, float]:
    """The recipe's epoch, cut to what files that are already epoched hold."""
    start, stop = recipe.epoch
    if recipe.span[0] < start or recipe.span[1] > stop:
        raise RecipeError(Problem("span", f"The span must lie within the epoch [{start}, {stop}]."))
    for source in recordings:
        if source.contents.kind != "epochs" or source.contents.time_range is None:
            continue
        first, last = source.contents.time_range
        if first - 1 / sfreq + TOLERANCE > recipe.span[0] or last + 1 / sfreq < recipe.span[1]:
            message = (
                f"Subject {source.subject}: the epochs of {source.name} run from {first:g} to "
                f"{last:g} s. Shorten the span, {_LEAVE_OUT}."
            )
            raise RecipeError(Problem("span", message))
        start = max(start, ceil((first - TOLERANCE) * sfreq) / sfreq)
        stop = min(stop, floor((last + TOLERANCE) * sfreq) / sfreq)
    if max(start - recipe.epoch[0], recipe.epoch[1] - stop) > 1.5 / sfreq:
        warnings.append(f"The epochs files only cover [{start:g}, {stop:g}] s, so that was used.")
    return start, stop


def check_sampling(
    recipe: LateralizationRecipe, sfreq: float, epoch: tuple[float, float], warnings: list[str]
) -> None:
    if (epoch[1] - epoch[0]) * sfreq + 1 > MAX_EPOCH_SAMPLES or max(map(abs, epoch)) > 3600:
        message = f"An epoch is limited to {MAX_EPOCH_SAMPLES} samples, within 1 h of its event."
        raise RecipeError(Problem("epoch", f"{message} Shorten it, or lower sfreq."))
    for name, (low, high) in recipe.bands.items():
        if high >= sfreq / 2:
            message = f"{high:g} Hz is not below half the sampling rate of {sfreq:g} Hz."
            raise RecipeError(Problem(f"bands.{name}", message))
        if high - low > MAX_BAND_WIDTH:
            raise RecipeError(Problem(f"bands.{name}", f"A band can be {MAX_BAND_WIDTH} Hz wide."))
        if low * recipe.cycles_per_hz < 2:
            warnings.append(
                f"The wavelet at {low:g} Hz has under two cycles, so the band {name} is poorly "
                "resolved in frequency."
            )
    times = sample_times(*epoch_samples(epoch, sfreq), sfreq)
    reported = times[in_span(times, recipe.span)]
    if len(reported) < 3:
        raise RecipeError(Problem("span", "The span must hold at least three samples."))
    for name, window in recipe.windows.items():
        if not in_window(reported, window).any():
            raise RecipeError(Problem(f"windows.{name}", f"It holds no sample at {sfreq:g} Hz."))
    reach = recipe.cycles_per_hz / pi  # two standard deviations of a wavelet's envelope
    if min(recipe.span[0] - epoch[0], epoch[1] - recipe.span[1]) < reach:
        warnings.append(
            f"The span comes within {reach:.2f} s of an end of the epoch, where the "
            "wavelets run out of data. A longer epoch avoids that."
        )


def check_filters(
    recipe: LateralizationRecipe, steps: Sequence[CleaningStep], sfreq: float, warnings: list[str]
) -> None:
    """wPLI ignores amplitude, so what leaks through a filter would pass for the band's coupling."""
    for (name, (low, high)), step in product(recipe.bands.items(), steps):
        hit = [
            (start, stop) for start, stop in step.stop_bands(sfreq) if start < high and low < stop
        ]
        if not hit:
            continue
        is_sure = not isinstance(step, Notch) or step.frequency is not None
        band = f"the band {name} ({low:g}–{high:g} Hz)"
        if is_sure and any(start <= low and high <= stop for start, stop in hit):
            message = f"The cleaning step {step.step} removes {band}. Change one or the other."
            raise RecipeError(Problem(f"bands.{name}", message))
        warnings.append(
            f"The cleaning step {step.step} {'cuts' if is_sure else 'may cut'} into {band}, whose "
            "measures then lean on the frequencies that are left."
        )


def check_surrogates(
    recipe: LateralizationRecipe, sfreq: float, n_edges: int, warnings: list[str]
) -> None:
    if not recipe.surrogates.count:
        return
    draws = null_draws(recipe.surrogates.count, recipe.surrogates.scheme)
    if n_edges * draws * (recipe.span[1] - recipe.span[0]) * sfreq > MAX_NULL_VALUES:
        message = (
            f"Edges x time points x draws is limited to {MAX_NULL_VALUES:,}. Use fewer surrogates "
            "or edges, a shorter span or a lower sfreq."
        )
        raise RecipeError(Problem("surrogates.count", message))
    smallest_p = p_of_count(0, draws)
    if smallest_p > recipe.alpha / 4:
        warnings.append(
            f"With {draws} draws the smallest surrogate p is {smallest_p:.3g}, so few or no time "
            "points can pass FDR, and prevalence will be too low. Use 1,000."
        )
