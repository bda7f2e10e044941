"""What of this may go to someone outside the study."""

from sylvian.sharing.rules import Sharing

SHARING = Sharing(
    group_tables=("detection_power", "detection_effects"),
    subject_tables=("detection_subjects",),
    summary_keys=("detection",),
    general_warnings=(
        "With no coupling planted, the window test rejected too often: in * of cohorts with *",
        "The settings under 'detection' were not used: they need 'include: true'.",
    ),
)
