"""How far a finding depends on the analyst's choices."""

from sylvian.references.article import Article

# fmt: off
ARTICLES = (
    Article(
        "Simonsohn, U.; Simmons, J. P.; Nelson, L. D.", 2020,
        "Specification curve analysis",
        "Nature Human Behaviour", 4, "1208–1214", "10.1038/s41562-020-0912-z",
    ),
)
