"""The plan of a run: on the inputs of the result that its recipe belongs to, or on the data."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sylvian.engine.plan import Plan, make_plan
from sylvian.errors import RecipeError
from sylvian.io.dataset import Options, scan
from sylvian.io.inputs import Input
from sylvian.io.support import scan_support
from sylvian.recipes.base import Recipe
from sylvian.recipes.files import load_recipe
from sylvian.recipes.parsing import parse_recipe
from sylvian.reproduction import deciding, finding, verdicts
from sylvian.reproduction.originals import Original, is_from_a_result, original_of

Tell = Callable[[str], None]


@dataclass(frozen=True)
class Prepared:
    plan: Plan
    unread: list[str] | None  # as in `Provenance`
    original: Original | None = None  # that the plan reproduces
    verdict: verdicts.Verdict | None = None  # if it is already clear that it does not
    drawn_from: Original | None = None  # whose recipe it takes, without reproducing it
    offered: Sequence[Input] = ()  # all that was in the data, if that was read as it is


def prepare(
    recipe: str | Path | Mapping[str, Any] | Recipe,
    data: Path,
    options: Options,
    *,
    fresh: bool,
    stack: ExitStack,
    tell: Tell,
) -> Prepared:
    """The plan's files last as long as `stack`. `tell` hears at once what is going to happen."""
    if not isinstance(recipe, str | Path):
        return _on_the_data(parse_recipe(recipe), data, options)
    original = original_of(Path(recipe))
    if original is None:
        checked = load_recipe(Path(recipe))
        if fresh or not is_from_a_result(Path(recipe)):
            return _on_the_data(checked, data, options)
        tell(deciding.ASTRAY_REMEDY)
        return _on_the_data(checked, data, options, deciding.ASTRAY)

    def anew(obstacle: deciding.Obstacle) -> Prepared:
        return replace(_on_the_data(original.recipe, data, options, obstacle), drawn_from=original)

    if fresh:
        return anew(deciding.FRESH)

    found = finding.search(original.provenance.inputs, data, stack)
    if obstacle := deciding.obstacle_to(original, found, options, data):
        tell(f"Not a reproduction: {obstacle.cause}. {obstacle.detail}".strip())
        return anew(obstacle)
    for line in (*deciding.announce(original, found, data), verdicts.changed_libraries(original)):
        if line:
            tell(line)
    scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="sylvian-")))
    inputs = [
        finding.restore(stored, found.places, scratch / str(number))
        for number, stored in enumerate(original.provenance.inputs)
    ]
    try:
        plan = make_plan(original.recipe, inputs, original.provenance.left_out, as_read=True)
    except RecipeError:
        if original.named or original.provenance.recipe_digest:
            raise
        # The first release kept no digest, so an edit shows only now.
        tell(f"Not a reproduction after all: {deciding.EDITED.cause}.")
        return anew(deciding.EDITED)
    return Prepared(plan, original.provenance.unread, original)


def _on_the_data(
    recipe: Recipe, data: Path, options: Options, obstacle: deciding.Obstacle | None = None
) -> Prepared:
    inputs = scan(data, options)
    support, caveats = scan_support(data, options, inputs)
    plan = make_plan(recipe, [*inputs, *support], caveats=caveats)
    verdict = verdicts.new_analysis(obstacle.cause) if obstacle else None
    if verdict and obstacle and obstacle.misleading:
        plan = plan.warning_first(verdict.sentence)
    unread = finding.unread_files(data, plan.inputs)
    return Prepared(plan, unread, verdict=verdict, offered=[*inputs, *support])
