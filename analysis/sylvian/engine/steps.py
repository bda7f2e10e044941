"""Steps: pure functions of their inputs, their own settings and a seed."""

import hashlib
import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, JsonValue
from pydantic_core import to_jsonable_python

from sylvian.io.inputs import Input
from sylvian.version import __version__

_LIBRARIES = (
    *("mne", "mne-connectivity", "nibabel", "nilearn"),
    *("numba", "numpy", "pandas", "scipy", "xarray"),
    *("mne-icalabel", "onnxruntime", "python-picard", "scikit-learn", "specparam"),
    "pywavelets",
)


@cache
def library_versions() -> dict[str, str]:
    """The versions of everything that can change a number, as this process first saw them."""
    return installed_versions()


def installed_versions() -> dict[str, str]:
    return {"sylvian": __version__} | {name: _version_of(name) for name in _LIBRARIES}


def _version_of(library: str) -> str:
    """Every step asks, and `metadata.version` would parse each library's whole README."""
    installed = metadata.distribution(library)
    found = re.search(r"(?m)^Version: (\S+)", installed.read_text("METADATA") or "")
    return found[1] if found else installed.version


def digest(value: Any) -> str:
    # Keys are not sorted: the order of conditions and windows decides the sign of a contrast.
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def derive_seed(*parts: str | int) -> int:
    """A seed that depends on these parts alone, never on the order of the work."""
    return int(digest(parts)[:13], 16)


@dataclass(frozen=True)
class Sizes:
    """What a stage takes, for estimates and for sharing a worker's memory. No key depends on it."""

    # Peak memory, in sizes of the subject's file of float32 trials. Most steps map that file and
    # read it in batches. A decomposition holds it in float64, and once more whitened.
    copies: int = 2
    loads_inputs: bool = True  # and not only their headers
    # Its output: megabytes for each subject, and a share of that file.
    megabytes: float = 0.5
    share: float = 0.0


@dataclass(frozen=True)
class Stage:
    """A kind of step. Raise `version` whenever the function's output changes."""

    name: str
    title: str
    function: str  # "module:function", called with a `StepContext` and the settings as keywords
    version: int
    sizes: Sizes = Sizes()


class Step(BaseModel):
    """One unit of work in a plan. It survives a round trip through JSON."""

    model_config = ConfigDict(frozen=True)

    name: str  # unique within its plan
    stage: str
    title: str
    subject: str | None  # None for a group step
    function: str
    settings: dict[str, JsonValue]
    inputs: list[Input]
    needs: dict[str, str]  # of each step that must be done first: what this one calls it -> key
    seed: int | None
    key: str  # where the output is cached
    environment: str  # digest of the library versions that went into the key
    cost: float  # rough CPU seconds, to weigh progress
    memory: int = 10**9  # rough bytes at its peak
    disk: int = 0  # and in its output
    sizes: Sizes = Field(Sizes(), exclude=True)  # its stage's, until they have gone into those two
    awaits_review: bool = False  # it cannot run until someone has decided; then plan again
    variant: int = 0  # 0 if the recipe itself needs it; else it serves a robustness check

    def in_variant(self, number: int) -> "Step":
        """Under a name that the recipe's own step of this stage does not have."""
        name = step_name(f"{self.stage}~{number}", self.subject)
        return self.model_copy(update={"name": name, "variant": number})


@dataclass(frozen=True)
class StepContext:
    """What a step's function may use besides its settings."""

    subject: str | None
    inputs: list[Input]
    needs: Mapping[str, Path]  # step name -> its output folder
    out: Path
    seed: int | None
    threads: int
    progress: Callable[[float], None]  # the fraction done

    def output_of(self, stage: str, subject: str | None = None) -> Path:
        """The folder of an earlier step, by default that of this step's own subject."""
        return self.needs[step_name(stage, subject or self.subject)]


def step_name(stage: str, subject: str | None) -> str:
    return stage if subject is None else f"{stage}/{subject}"


def serves_variant(name: str) -> bool:
    """`Step.variant`, for records that keep only a step's name."""
    return "~" in name.partition("/")[0]


class LeftOut(BaseModel):
    """How many of a study's recordings or tables were kept from a plan, for the methods text."""

    model_config = ConfigDict(frozen=True)

    excluded: int = 0  # one by one; an excluded subject is in the recipe
    not_chosen: int = 0


@dataclass
class Graph:
    """Collects the steps of a plan, in an order in which they can run."""

    steps: list[Step] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: LeftOut = field(default_factory=LeftOut)
    inputs: list[Input] = field(default_factory=list)  # all that can be analysed
    # Inputs with no trials of their own, for steps to draw on: empty rooms, anatomy, onsets.
    support: list[Input] = field(default_factory=list)
    reads_events: bool = True  # if not, a recording that has none deserves no warning
    trial_bytes: dict[str | None, int] = field(default_factory=dict)  # by subject

    # Step name -> a digest of what went into it. Unlike its key, it outlasts an upgrade.
    lineages: dict[str, str] = field(default_factory=dict)

    def add(
        self,
        stage: Stage,
        settings: Mapping[str, Any],
        *,
        subject: str | None = None,
        inputs: Sequence[Input] = (),
        needs: Sequence[Step] = (),
        seed: int | None = None,
        cost: float = 1.0,
        memory: int = 0,
        awaits_review: bool = False,
        variant: int = 0,
    ) -> Step:
        """Add a step. Give the recipe's `seed` only to a step that draws random numbers.

        `memory` is the bytes it needs beyond what `sizes.with_sizes` gives it for its data.
        """
        own_settings = to_jsonable_python(settings)
        own_seed = None if seed is None else derive_seed(seed, stage.name, subject or "")
        needed = {step.name: step.key for step in needs}
        environment = digest(library_versions())
        name = step_name(stage.name, subject)
        read = [source.identity() for source in inputs]
        code = [stage.function, stage.version, environment]
        step = Step(
            name=name,
            stage=stage.name,
            title=stage.title,
            subject=subject,
            function=stage.function,
            settings=own_settings,
            inputs=list(inputs),
            needs=needed,
            seed=own_seed,
            key=digest([name, code, own_settings, read, needed, own_seed]),
            environment=environment,
            cost=cost,
            memory=memory,
            sizes=stage.sizes,
            awaits_review=awaits_review,
        )
        if variant:
            step = step.in_variant(variant)
        earlier = [self.lineages.get(name) for name in needed]
        self.lineages[step.name] = digest([name, own_settings, read, earlier, own_seed])
        self.steps.append(step)
        return step

    def step(self, stage: str, subject: str | None = None) -> Step:
        """One that was added earlier."""
        name = step_name(stage, subject)
        return next(each for each in self.steps if each.name == name)

    def steps_of(self, *stages: str) -> list[Step]:
        return [each for stage in stages for each in self.steps if each.stage == stage]
