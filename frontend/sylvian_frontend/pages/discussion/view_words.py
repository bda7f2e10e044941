"""A stored view of a result, in words."""

from dataclasses import dataclass

from sylvian_frontend.results.address import read_state
from sylvian_frontend.results.definition import ResultView
from sylvian_frontend.results.wording import seconds

_DOWNLOADS = {"files": "Into a paper"}  # the one section that the page adds to the view's


@dataclass(frozen=True)
class ViewWords:
    section: str  # its title; empty at the top of the page
    picks: list[str]
    moved_windows: list[str]  # those that are not the recipe's
    problems: list[str]  # a view that came through the API may ask for what the result lacks


def describe(view: ResultView, query: str, section: str) -> ViewWords:
    state, problems = read_state(view, query)
    sections = {part.name: part for part in view.outline}
    picks = [state.picks[each.name] for each in view.pickers() if each.name in state.picks]
    if section in sections:
        own = [each for each in sections[section].pickers if each.name in state.picks]
        picks += [f"{each.title.lower()} {state.picks[each.name]}" for each in own]
        title = sections[section].title
    elif section:
        title = ({part.name: part.title for part in view.appendices()} | _DOWNLOADS).get(
            section, ""
        )
    else:
        title = ""
    moved = [
        f"{name} {seconds(*times)}"
        for name, times in state.windows.items()
        if times != view.windows()[name]
    ]
    return ViewWords(title, picks, moved, problems)
