"""What an analysis defines to get a Dash view and a report."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from importlib import import_module
from typing import TypeVar

from sylvian.engine.results import Result
from sylvian_frontend.results.blocks import Block, Plotly, Text

Windows = dict[str, tuple[float, float]]
Found = TypeVar("Found")


@dataclass(frozen=True)
class State:
    """What the reader has picked. It is exploratory when the windows are not the recipe's."""

    picks: dict[str, str]
    windows: Windows
    exploratory: bool = False


@dataclass(frozen=True)
class Picker:
    """`options` is given the picks that come before this one, and so is `start`.

    A point of a map is two pickers, named NAME.ACROSS and NAME.UP, whose options are numbers.
    A click on a figure that `picks` NAME sets both.
    """

    name: str
    title: str
    options: Callable[[Mapping[str, str]], list[str]]
    start: Callable[[Mapping[str, str]], str] | None = None  # the default, if not the first option
    # Whether each result numbers its own, so that an option is not the same thing in two results.
    own_numbers: bool = False

    def default(self, picks: Mapping[str, str]) -> str:
        return self.start(picks) if self.start else self.options(picks)[0]

    def remembering(self) -> "Picker":
        start = self.start and _remembered(self.start)
        return replace(self, options=_remembered(self.options), start=start)

    @property
    def pick(self) -> str:
        """The name that the two pickers of a point share."""
        return self.name.partition(".")[0]


@dataclass(frozen=True)
class Section:
    """A titled run of blocks. Its own pickers change nothing outside it."""

    name: str
    title: str
    blocks: Callable[[State], list[Block]]
    pickers: tuple[Picker, ...] = ()
    # Whether it is the same under all of the page's picks and windows. The report has it once.
    general: bool = False
    topic: str = "Main result"  # its heading in the page's contents


@dataclass(frozen=True)
class Appendix:
    """A section about the whole result, which no pick changes."""

    name: str
    title: str
    blocks: list[Block]


class ResultView(ABC):
    """One result's figures. Threads share an instance, so it never holds a reader's state."""

    title: str

    def __init__(self, result: Result) -> None:
        self.result = result

    @abstractmethod
    def pickers(self) -> list[Picker]:
        """The choices that apply to the whole page. The report covers every combination."""

    @abstractmethod
    def finding(self, state: State) -> str:
        """The result in a sentence, with its numbers."""

    def how_to_read(self) -> str:
        """A line under the finding that explains its terms."""
        return ""

    @abstractmethod
    def sections(self) -> list[Section]:
        """The main figure first, then the checks behind it."""

    @cached_property
    def outline(self) -> list[Section]:
        """The analysis's sections, and then those of a robustness check, which any can have."""
        if "robustness" not in self.result.summary:
            return self.sections()
        robustness = import_module(f"{__package__}.robustness.sections")  # which imports this
        return [*self.sections(), *robustness.sections(self.result)]

    @cached_property
    def all_pickers(self) -> list[Picker]:
        """The page's and then the sections', each remembering its options."""
        own = (picker for section in self.outline for picker in section.pickers)
        return [picker.remembering() for picker in (*self.pickers(), *own)]

    def appendices(self) -> list[Appendix]:
        return [Appendix("methods", "Methods", _paragraphs(self.result.methods))]

    def backdrops(self) -> dict[str, list[Plotly]]:
        return {}

    def windows(self) -> Windows:
        """The recipe's time windows, if a reader may move them."""
        return {}

    def check_windows(self, windows: Windows) -> None:  # noqa: B027
        """Raise InputError for windows that this result cannot be tested in."""


def open_view(result: Result) -> ResultView:
    folder = result.summary["analysis"].replace("-", "_")
    return import_module(f"{__package__}.{folder}.view").View(result)


def _remembered(
    find: Callable[[Mapping[str, str]], Found],
) -> Callable[[Mapping[str, str]], Found]:
    known = lru_cache(256)(lambda items: find(dict(items)))
    return lambda picks: known(tuple(picks.items()))


def _paragraphs(methods: str) -> list[Block]:
    """Split a methods text. It holds users' labels, so it is never interpreted as Markdown."""
    blocks: list[Block] = []
    for line in filter(None, methods.split("\n")):
        mark, _, rest = line.partition(" ")
        if mark == "##":
            blocks.append(Text(rest, "heading"))
        elif mark == "-":
            blocks.append(Text(rest, "item"))
        elif mark != "#":
            blocks.append(Text(line))
    return blocks
