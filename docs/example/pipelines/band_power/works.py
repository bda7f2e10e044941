"""What the methods text cites, besides the works in `sylvian.references`."""

from sylvian.references.article import Article

# fmt: off
ARTICLES = (
    Article(
        "Pfurtscheller, G.; Lopes da Silva, F. H.", 1999,
        "Event-related EEG/MEG synchronization and desynchronization: basic principles",
        "Clinical Neurophysiology", 110, "1842–1857", "10.1016/S1388-2457(99)00141-8",
    ),
)
