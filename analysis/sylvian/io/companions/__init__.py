"""Which files belong to a recording, judged by their names alone."""

from collections import defaultdict
from dataclasses import dataclass, field


@dataclass
class Matches:
    """What a format's naming rules made of a list of paths."""

    files: dict[str, dict[str, str]] = field(default_factory=dict)  # main -> companion -> role
    warnings: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # by main
    unused: dict[str, str] = field(default_factory=dict)  # path -> reason
    refused: dict[str, str] = field(default_factory=dict)  # data that cannot be used -> reason
