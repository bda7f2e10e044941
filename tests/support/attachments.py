"""Open one attachment as an import would."""

from sylvian.io.dataset import open_group
from sylvian.io.grouping import group_files


def opened(path, content=None):
    """With whatever lies beside it. `content` is written first."""
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    beside = [file.name for file in path.parent.iterdir()]
    [group] = [g for g in group_files(beside, wanted=path.name).groups if g.main == path.name]
    return open_group(path.parent, group)
