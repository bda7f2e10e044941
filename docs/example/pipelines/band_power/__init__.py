"""An example analysis: how a rhythm's power changes at an event."""
