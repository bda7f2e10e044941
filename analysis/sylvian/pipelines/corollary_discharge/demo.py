"""The demo study of this analysis."""

from sylvian.pipelines.demos import DemoStudy

DEMO = DemoStudy(
    name="Demo: repeating words in ECoG (simulated)",
    story=(
        "The subjects are patients with a grid of electrodes on the left cortex. They repeat "
        "words (<i>repetition</i>), name what is described (<i>naming</i>), or only listen "
        "(<i>listening</i>). In all three tasks, auditory cortex (STG) sends to the inferior "
        "frontal gyrus as the word is heard. When they speak, ventral precentral cortex also "
        "sends to STG, about 0.1 s before the voice starts. The more an electrode receives of "
        "this discharge, the less it responds to their own voice."
    ),
    place=4,
    options={"subjects": 4, "listeners": 4},
)
