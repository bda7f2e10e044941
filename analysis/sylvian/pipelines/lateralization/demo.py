"""The demo study of this analysis."""

from sylvian.pipelines.demos import DemoStudy

DEMO = DemoStudy(
    name="Demo: covert speech (simulated)",
    story=(
        "The subjects see a syllable, and either imagine saying it (<i>covert</i>) or only look "
        "(<i>viewing</i>). In <i>covert</i> alone, the alpha rhythms of premotor and auditory "
        "cortex are coupled in the left hemisphere from 0.2 s, and in the right from about 0.4 s."
    ),
    place=1,
)
