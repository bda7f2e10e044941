"""The demo study of this analysis."""

from sylvian.pipelines.demos import DemoStudy

DEMO = DemoStudy(
    name="Demo: a falling rhythm (simulated)",
    story="The subjects move at each <i>go</i>, and their 10 Hz rhythm falls by 6 dB.",
)
