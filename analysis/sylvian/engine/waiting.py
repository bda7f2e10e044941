"""What a plan leaves to a review."""

from sylvian.engine.cache import Cache
from sylvian.engine.plan import Plan
from sylvian.errors import InputError, list_names
from sylvian.stages.components.review import Review, fits_of


class ReviewNeeded(InputError):
    """All that could be computed is in the cache. The message has the YAML to go on with."""

    def __init__(self, plan: Plan, cache: Cache) -> None:
        from sylvian.engine.results import format_recipe  # pandas would slow the server's start

        fits = fits_of(plan)
        self.simulated = any(source.contents.simulated for source in plan.inputs)
        self.reviews = {
            subject: Review(cache.folder(fit.step.key), fit.ica)
            for subject, fit in fits.items()
            if fit.awaits_review
        }
        # With no signatures, the lists can be edited by hand.
        choices = {
            subject: fit.choice.model_dump(mode="json")
            if fit.choice
            else {"fit": fit.id, "remove": self.reviews[subject].suggested}
            for subject, fit in fits.items()
        }
        self.yaml = format_recipe({"component_choices": choices}).rstrip()
        super().__init__(
            f"The recipe waits for a review of the ICA of subject{'s' * (len(self.reviews) > 1)} "
            f"{list_names(self.reviews)}, so there is no result yet. Put this in the recipe, in "
            "place of any component_choices there. It has their suggestions: change their `remove` "
            f"as you see fit, and run again. What is computed already is kept.\n\n{self.yaml}"
        )


def held_back(plan: Plan) -> set[str]:
    """The keys of the steps that await a review, and of all that follow them.

    The cache may hold them, from a run that accepted the suggestions. That is no review.
    """
    held: set[str] = set()
    for step in plan.steps:
        if step.awaits_review or not held.isdisjoint(step.needs.values()):
            held.add(step.key)
    return held
