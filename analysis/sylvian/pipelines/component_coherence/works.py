"""The work behind the component-coherence analysis itself."""

from sylvian.references.article import Article

# fmt: off
ARTICLES = (
    Article(
        "Bowers, A.; Saltuklaroglu, T.; Jenson, D.; Harkrider, A.; Thornton, D.", 2019,
        "Power and phase coherence in sensorimotor mu and temporal lobe alpha components during "
        "covert and overt syllable production",
        "Experimental Brain Research", 237, "705–721",
    ),
)
