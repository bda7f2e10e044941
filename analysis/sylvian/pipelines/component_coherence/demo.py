"""The demo study of this analysis."""

from sylvian.pipelines.demos import DemoStudy

DEMO = DemoStudy(
    name="Demo: mu and alpha rhythms in EEG (simulated)",
    story=(
        "The subjects read two syllables, and at a cue say them aloud (<i>overt</i>) or silently "
        "(<i>covert</i>), under an EEG cap. The mu rhythm of both motor cortices falls, and "
        "further in <i>overt</i>. In <i>overt</i> alone, the left mu and temporal components "
        "cohere at 4 to 13 Hz, from 0.2 to 1.5 s. The right pair only share a 6 Hz response to "
        "the cue, which raises their power but should not pass for coherence. Subject 07 lacks "
        "the right temporal source, which the result warns of."
    ),
    place=5,
)
