"""The work behind the kinematic-rsa analysis itself."""

from sylvian.references.article import Article

# fmt: off
ARTICLES = (
    Article(
        "Anastasopoulou, I.; Cheyne, D. O.; van Lieshout, P.; Johnson, B. W.", 2024,
        "Decoding kinematic information from beta-band motor rhythms of speech motor cortex: a "
        "methodological/analytic approach using concurrent speech movement tracking and "
        "magnetoencephalography",
        "Frontiers in Human Neuroscience", 18, "1305058", "10.3389/fnhum.2024.1305058",
    ),
)
