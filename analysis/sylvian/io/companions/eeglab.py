"""The .fdt file that holds the samples of an EEGLAB .set file."""

from collections.abc import Sequence

from sylvian.io import names
from sylvian.io.companions import Matches


def match(mains: Sequence[str], others: Sequence[str]) -> Matches:
    matches = Matches(files={main: {} for main in mains})
    free = {_key(path): path for path in others if names.suffix(path) == ".fdt"}
    for main in mains:
        if _key(main) in free:
            matches.files[main][free.pop(_key(main))] = "data"

    lacking = [main for main in mains if not matches.files[main]]
    claims = {data: [main for main in lacking if _may_own(main, data)] for data in free.values()}
    for data, claimants in claims.items():
        if not claimants:
            matches.unused[data] = "EEGLAB samples without their .set file. Add the two together."
        for main in claimants:
            # Where two headers compete, only the name inside each one can decide.
            matches.files[main][data] = "data" if len(claimants) == 1 else "possible-data"
    return matches


def _key(path: str) -> tuple[tuple[str, ...], str]:
    return names.folders(path), names.stem(path)


def _may_own(main: str, data: str) -> bool:
    own, other = names.entities(main), names.entities(data)
    agree = all(names.same_label(key, own[key], other[key]) for key in own.keys() & other.keys())
    return agree and names.folders(main) == names.folders(data)
