"""What a share link may show of it."""

from sylvian.engine.results import Result
from sylvian.pipelines.component_coherence.measures import wording
from sylvian.sharing.rules import Sharing


def _sample_sizes(result: Result) -> dict[str, int]:
    """A mean over nobody shows nothing of anyone."""
    sizes = {}
    for name, shown in (("group_ersp", "a cluster's power"), ("group_ipc", "a pair's coherence")):
        if name in result.array_names:
            counts = result.arrays(name)["n_subjects"].to_numpy()
            if counts.any():
                sizes[shown] = int(counts[counts > 0].min())
    return sizes


SHARING = Sharing(
    group_arrays=("group_ersp", "group_ipc"),
    subject_tables=("measure_trials", "pair_members", "fitted_responses"),
    subject_arrays=("subject_ersp", "subject_ipc"),
    summary_keys=("measures",),
    general_warnings=(
        *(wording.NO_CLUSTERS, wording.NO_PAIRS, wording.BY_SIZE),
        *(wording.EVOKED_LEFT_IN, wording.UNEQUAL),
        "Pairs with * were skipped: there is no such cluster.",
        "wavelets.pairs names '*', which is no cluster, so its pairs were skipped. *",
        "The sampling rate limits power and coherence to * Hz.",
        "Nothing was measured at * Hz, where the wavelet is too long for the epoch. Lengthen the "
        "epoch, or lower wavelets.cycles.",
        "There is no ERSP at * Hz, where no wavelet centred in the baseline fits the epoch. Let "
        "the baseline reach * s or more into the epoch, or lower wavelets.cycles.",
    ),
    reworded_warnings={
        "Coherence depends on how the event-locked part is removed": (
            "Some coherence depends on how the event-locked part is removed (wavelets.evoked), as "
            "a response that varies between trials cannot be told from coupling."
        ),
        "for lack of a component": (
            "Some subjects lack a component, and were left out of its pairs."
        ),
        "Too few trials for power and coherence": (
            "Some subjects have too few trials in a condition for power and coherence."
        ),
        "Equalizing trial counts dropped over half": (
            "Equalizing trial counts dropped over half of a condition's trials in some subjects."
        ),
    },
    sample_sizes=(_sample_sizes,),
)
