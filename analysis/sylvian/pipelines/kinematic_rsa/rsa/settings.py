"""The recipe keys of the representational similarity analysis."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from sylvian.recipes.keys import Interval, Name, Names, Settings, setting

FEWEST_IN_A_PARTITION = 3  # movements: two to train on, and one to test
# A profile is drawn with its first column across, and its partitions rise along that.
PAPER_MODELS = {
    "velocity-amplitude": ["amplitude", "peak_velocity"],
    "stiffness-duration": ["duration", "stiffness"],
}


class Rsa(Settings):
    include: bool = setting(True, "Include", "Compare movements and rhythms.")
    partitions: int = setting(10, "Partitions", "Of each profile, equal in size.", ge=4, le=20)
    models: dict[Name, Annotated[Names, Field(min_length=1, max_length=20)]] = setting(
        {},
        "Your own models",
        "Tested beside the paper's two. Each is a list of columns, of the movements or of an "
        "attached table of trial features. A column of text is a model by itself.",
        choices="sylvian.pipelines.kinematic_rsa.rsa.feature_tables:column_choices",
        max_length=6,
    )
    distance: Literal["accuracy", "mahalanobis"] = setting(
        "accuracy",
        "Neural distance",
        "Between two partitions: the classifier's accuracy, or the cross-validated Mahalanobis "
        "distance, which does not saturate.",
    )
    comparison: Literal["pearson", "spearman", "kendall"] = setting(
        "pearson", "Correlation", "Between the behavioural and the neural matrix."
    )
    remove_drift: bool = setting(
        True,
        "Remove drift",
        "Subtracts each trial set's mean log power. Without it, movements and power that both "
        "drift over the session seem related.",
    )
    window: Interval = setting(
        (-0.15, 0.0),
        "Window of the headline effect",
        "A robustness check follows the mean correlation in it. The paper's peak is near −0.09 s.",
        unit="s",
    )

    @field_validator("models")
    @classmethod
    def _beside_the_papers(cls, models: dict[str, list[str]]) -> dict[str, list[str]]:
        for name in models.keys() & PAPER_MODELS.keys():
            raise ValueError(f"'{name}' is the paper's model, which always runs. Take another name")
        return models

    @property
    def all_models(self) -> dict[str, list[str]]:
        return PAPER_MODELS | self.models
