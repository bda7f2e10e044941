"""The samples and markers of a BrainVision header."""

from collections.abc import Sequence

from sylvian.io import names
from sylvian.io.companions import Matches
from sylvian.io.companions.namesakes import attach

_SAMPLE_SUFFIXES = (".eeg", ".dat", ".seg")  # in order of preference


def match(mains: Sequence[str], others: Sequence[str]) -> Matches:
    matches = Matches(files={main: {} for main in mains})
    # CTF keeps electrode positions in a .eeg file.
    of_ctf = {path[: -len(".res4")] for path in others if names.suffix(path) == ".res4"}
    found: dict[str, list[str]] = {suffix: [] for suffix in (*_SAMPLE_SUFFIXES, ".vmrk")}
    for path in others:
        suffix = names.suffix(path)
        if suffix in found and not names.dataset_of(path) and path[: -len(suffix)] not in of_ctf:
            found[suffix].append(path)

    samples = [path for suffix in _SAMPLE_SUFFIXES for path in found[suffix]]
    # Contested samples count as parts: a header alone cannot tell one recording from another.
    for path in attach(matches.files, samples, "data", "part"):
        if names.suffix(path) == ".eeg":
            matches.refused[path] = (
                "BrainVision samples without their .vhdr file. Add the two together. Sylvian does "
                "not read the .eeg files of Nihon Kohden or Neuroscan: export those as EDF."
            )
    for path in attach(matches.files, found[".vmrk"], "annotations", "annotations"):
        matches.unused[path] = "BrainVision markers without their .vhdr file. Add them together."
    return matches
