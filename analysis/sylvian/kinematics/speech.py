"""The stretches of a sound in which someone speaks."""

import numpy as np
from numpy.typing import NDArray

from sylvian.errors import InputError
from sylvian.kinematics.loudness import RATE, loudness
from sylvian.kinematics.tracks import Sound
from sylvian.timing import runs

LONGEST_PAUSE, SHORTEST_SPEECH = 1.0, 1.0  # s
THRESHOLD = 0.2  # of the way from the noise's level to that of speech
_SHORTEST_SOUND = 0.06  # s; a click, as smoothing widens it, is shorter
_LEAST_CONTRAST = 3


def find_speech(sound: Sound) -> NDArray[np.float64]:
    """(stretches, 2): when each starts and ends."""
    level = loudness(sound)
    noise, speech = np.percentile(level, [10, 97])
    if speech <= _LEAST_CONTRAST * noise:
        raise InputError("no speech stands out from its noise")
    loud = runs(level > noise + THRESHOLD * (speech - noise))
    starts, ends = (loud.T - 0.5).clip(0) / RATE
    lasting = ends - starts >= _SHORTEST_SOUND
    starts, ends = starts[lasting], ends[lasting]
    pauses = starts[1:] - ends[:-1] > LONGEST_PAUSE
    found = np.empty((0, 2))
    if len(starts):
        found = np.column_stack([starts[np.r_[True, pauses]], ends[np.r_[pauses, True]]])
    found = found[found[:, 1] - found[:, 0] >= SHORTEST_SPEECH]
    if not len(found):
        raise InputError(f"no speech in it lasts {SHORTEST_SPEECH:g} s")
    return found + sound.start
