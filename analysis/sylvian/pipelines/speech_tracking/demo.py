"""The demo study of this analysis."""

from sylvian.pipelines.demos import DemoStudy

DEMO = DemoStudy(
    name="Demo: listening and reading aloud (simulated)",
    story=(
        "The subjects hear a text (<i>listen</i>) and read one aloud (<i>read</i>). In both, the "
        "left and right auditory cortex follow the loudness of the voice by 0.1 s. In <i>read</i> "
        "alone, they also lead the voice at the syllable rate, and the sensorimotor cortex just "
        "above does both. There, too, the jaw adds an artifact to the lowest sensors, which "
        "partial coherence removes. Expect two warnings: in <i>read</i> the strongest place "
        "is not that of <i>listen</i>, and the direction is often in doubt."
    ),
    place=3,
)
