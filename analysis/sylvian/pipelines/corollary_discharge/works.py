"""The work behind the corollary-discharge analysis itself."""

from sylvian.references.article import Article

# fmt: off
ARTICLES = (
    Article(
        "Khalilian-Gourtani, A.; Wang, R.; Chen, X.; Yu, L.; Dugan, P.; Friedman, D.; Doyle, W.; "
        "Devinsky, O.; Wang, Y.; Flinker, A.", 2024,
        "A corollary discharge circuit in human speech",
        "Proceedings of the National Academy of Sciences", 121, "e2404121121",
        "10.1073/pnas.2404121121",
    ),
)
