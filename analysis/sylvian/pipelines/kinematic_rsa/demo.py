"""The demo study of this analysis."""

from sylvian.pipelines.demos import DemoStudy

DEMO = DemoStudy(
    name="Demo: speech movements (simulated)",
    story=(
        "The subjects repeat two made-up words, <i>api</i> and <i>ipa</i>, while MEG records the "
        "brain and sensors track the lips and tongue. Beta power in the left motor cortex falls "
        "during both. In <i>api</i> alone it also follows the stiffness and duration of each "
        "opening of the lips, about 90 ms before it starts."
    ),
    place=2,
)
