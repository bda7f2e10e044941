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


def _known() -> dict[str, Article]:
    """With those that an analysis keeps in its own module `works`."""
    from sylvian.pipelines import optional_modules  # whose recipes cite

    own = optional_modules("works").values()
    return {article.key: article for module in own for article in module.ARTICLES} | ARTICLES


def _article(key: str) -> Article:
    return ARTICLES.get(key) or _known()[key]


@dataclass
class Citations:
    """Lists what was cited through it, and so never a label that happens to be someone's name."""

    keys: set[str] = field(default_factory=set)

    def __call__(self, key: str) -> str:
        self.keys.add(key)
        article = _article(key)
        return f"{article.in_text}, {article.year}"

    def section(self) -> str:
        ordered = sorted(self.keys, key=str.casefold)
        listed = "".join(f"- {_article(key).in_full}\n" for key in ordered)
        return f"{HEADING}\n\n{listed}"


def with_paragraph(methods: str, paragraph: str) -> str:
    """A methods text with one more paragraph, before any references."""
    text, heading, references = methods.rpartition(f"\n{HEADING}\n")
    if not heading:
        text, references = methods, ""
    return f"{text.rstrip()}\n\n{paragraph}\n{heading}{references}"


def extended(methods: str, paragraph: str, cite: Citations) -> str:
    """A methods text with one more paragraph at its end, and that one's references."""
    body, _, listed = with_paragraph(methods, paragraph).rpartition(f"\n{HEADING}\n")
    lines = set(listed.splitlines())
    cited = {key for key, article in _known().items() if f"- {article.in_full}" in lines}
    return f"{body}\n{Citations(cited | cite.keys).section()}"


def bibtex_of(methods: str) -> str:
    """The references at the end of a methods text, known by their first author and their year."""
    listed = methods.rpartition(f"\n{HEADING}\n")[2] if f"\n{HEADING}\n" in methods else ""
    keys = ("".join(found) for found in re.findall(r"(?m)^- ([\w-]+).*?\((\d{4})\)", listed))
    known = _known()
    return "\n".join(known[key].bibtex for key in keys if key in known)
