"""`sylvian simulate`."""

import argparse
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

_SETTINGS = (
    *("subjects", "trials", "seed", "effect", "like", "noisy", "blocks", "sfreq"),
    *("task", "faster", "seconds", "playback", "eeg"),
    *("tasks", "listeners", "right", "source", "target", "time"),
)


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "simulate",
        help="write a dataset with a known truth, and its recipe",
        description="Write simulated recordings, recipe.yaml and truth.json.",
        # The simulator holds the defaults, so only what was typed is passed on.
        argument_default=argparse.SUPPRESS,
    )
    parser.add_argument(
        "analysis",
        metavar="ANALYSIS",
        help="lateralization, kinematic-rsa, speech-tracking, corollary-discharge, "
        "component-coherence, or one that was added",
    )
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="a new or empty folder"
    )
    parser.add_argument("--subjects", type=int, metavar="N", help="the size of the cohort")
    parser.add_argument(
        "--trials", type=int, metavar="N", help="trials or trial sets in each block"
    )
    parser.add_argument(
        "--blocks",
        type=int,
        metavar="N",
        help="per subject and condition (lateralization, component-coherence)",
    )
    parser.add_argument("--sfreq", type=float, metavar="HZ", help="the sampling rate")
    parser.add_argument("--seed", type=int, metavar="N", help="the same seed gives the same data")
    parser.add_argument(
        "--effect",
        help="what to plant, or none. For lateralization: left-to-right or right-to-left. For "
        "kinematic-rsa: stiffness-duration or velocity-amplitude. For speech-tracking: both, "
        "speech-to-brain or artifact. For corollary-discharge: discharge or comprehension. For "
        "component-coherence: left or right",
    )
    parser.add_argument(
        "--like", type=Path, metavar="RECORDING", help="use this MEG recording's sensors and head"
    )
    parser.add_argument(
        "--noisy",
        action="store_true",
        help="add room noise, blinks, heartbeats and EMG, and for lateralization empty rooms and "
        "speech onsets. For speech-tracking, only blinks and heartbeats",
    )
    parser.add_argument("--task", help="speech or button-press (kinematic-rsa)")
    parser.add_argument(
        "--faster", action="store_true", help="add both words at a faster rate (kinematic-rsa)"
    )
    parser.add_argument(
        "--seconds", type=float, metavar="S", help="the length of each task (speech-tracking)"
    )
    parser.add_argument(
        "--playback", action="store_true", help="add hearing one's own voice (speech-tracking)"
    )
    parser.add_argument(
        "--eeg", action="store_true", help="64 electrodes in place of MEG (speech-tracking)"
    )
    parser.add_argument(
        "--option",
        action="append",
        metavar="KEY=VALUE",
        help="a setting of the simulator that has no flag; may be repeated",
    )
    ecog = parser.add_argument_group("corollary-discharge")
    ecog.add_argument("--tasks", type=int, metavar="N", help="how many speaking tasks, 1 to 3")
    ecog.add_argument("--listeners", type=int, metavar="N", help="patients who also only listen")
    ecog.add_argument("--right", type=int, metavar="N", help="patients with a grid on the right")
    ecog.add_argument("--source", metavar="REGION", help="of the discharge, such as ifg")
    ecog.add_argument("--target", metavar="REGION", help="of the discharge, such as stg")
    ecog.add_argument("--time", type=float, metavar="S", help="of the discharge, from articulation")
    parser.set_defaults(handler=simulate)


def simulate(arguments: argparse.Namespace) -> None:
    from inspect import signature
    from pkgutil import resolve_name

    from sylvian.errors import InputError
    from sylvian.pipelines import get_pipeline

    simulator = resolve_name(get_pipeline(arguments.analysis).simulator)
    settings = {name: getattr(arguments, name) for name in _SETTINGS if name in arguments}
    taken = [name for name in _SETTINGS if name in signature(simulator).parameters]
    for name in (name for name in settings if name not in taken):
        flags = ", ".join(f"--{each}" for each in taken)
        raise InputError(f"--{name} does not apply to {arguments.analysis}, which takes {flags}.")
    out = arguments.out
    simulator(out, **settings | _options(simulator, getattr(arguments, "option", [])))
    run = ["sylvian", "run", str(out / "recipe.yaml"), "--data", str(out), "--out", "result"]
    print(f"Wrote simulated data to {out}. Analyse it with:\n  {shlex.join(run)}")


def _options(simulator: Callable[..., None], pairs: list[str]) -> dict[str, Any]:
    """Each value as the type of the simulator's parameter."""
    from typing import get_type_hints

    from pydantic import TypeAdapter, ValidationError

    from sylvian.errors import InputError, suggest

    kinds, found = get_type_hints(simulator), {}
    known = [name for name in kinds if name not in ("out", "return")]
    for key, _, value in (pair.partition("=") for pair in pairs):
        if key not in known:
            raise InputError(f"The simulator has no option '{key}'. {suggest(key, known)}")
        try:
            found[key] = TypeAdapter(kinds[key]).validate_python(value)
        except ValidationError as error:
            raise InputError(f"{key} cannot be '{value}'. {error.errors()[0]['msg']}.") from None
    return found
