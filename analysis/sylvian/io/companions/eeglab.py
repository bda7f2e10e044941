"""The .fdt file that holds the samples of an EEGLAB .set file."""

from collections.abc import Sequence

from sylvian.io import names
from sylvian.io.companions import Matches
from sylvian.io.companions.namesakes import attach


def match(mains: Sequence[str], others: Sequence[str]) -> Matches:
    matches = Matches(files={main: {} for main in mains})
    samples = [path for path in others if names.suffix(path) == ".fdt"]
    for path in attach(matches.files, samples, "data", "possible-data"):
        matches.unused[path] = "EEGLAB samples without their .set file. Add the two together."
    return matches
