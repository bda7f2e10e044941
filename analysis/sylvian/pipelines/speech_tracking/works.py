"""The work behind the speech-tracking analysis itself."""

from sylvian.references.article import Article

# fmt: off
ARTICLES = (
    Article(
        "Bourguignon, M.; Molinaro, N.; Lizarazu, M.; Taulu, S.; Jousmäki, V.; Lallier, M.; "
        "Carreiras, M.; De Tiège, X.", 2020,
        "Neocortical activity tracks the hierarchical linguistic structures of self-produced "
        "speech during reading aloud",
        "NeuroImage", 216, "116788", "10.1016/j.neuroimage.2020.116788",
    ),
)
