"""The works that methods texts cite."""

import pkgutil
import re
from dataclasses import dataclass, field
from importlib import import_module

from sylvian.references import works
from sylvian.references.article import Article

HEADING = "## References"
ARTICLES: dict[str, Article] = {
    article.key: article
    for topic in pkgutil.iter_modules(works.__path__)
    for article in import_module(f"{works.__name__}.{topic.name}").ARTICLES
}


@dataclass
class Citations:
    """Lists what was cited through it, and so never a label that happens to be someone's name."""

    keys: set[str] = field(default_factory=set)

    def __call__(self, key: str) -> str:
        self.keys.add(key)
        return f"{ARTICLES[key].in_text}, {ARTICLES[key].year}"

    def section(self) -> str:
        ordered = sorted(self.keys, key=str.casefold)
        listed = "".join(f"- {ARTICLES[key].in_full}\n" for key in ordered)
        return f"{HEADING}\n\n{listed}"


def extended(methods: str, paragraph: str, cite: Citations) -> str:
    """A methods text with one more paragraph at its end, and that one's references."""
    body, _, listed = methods.rpartition(f"\n{HEADING}\n")
    lines = set(listed.splitlines())
    cited = {key for key, article in ARTICLES.items() if f"- {article.in_full}" in lines}
    return f"{body}\n{paragraph}\n\n{Citations(cited | cite.keys).section()}"


def bibtex_of(methods: str) -> str:
    """The references at the end of a methods text, known by their first author and their year."""
    listed = methods.rpartition(f"\n{HEADING}\n")[2] if f"\n{HEADING}\n" in methods else ""
    keys = ("".join(found) for found in re.findall(r"(?m)^- ([\w-]+).*?\((\d{4})\)", listed))
    return "\n".join(ARTICLES[key].bibtex for key in keys if key in ARTICLES)
