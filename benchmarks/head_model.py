"""The forward model's CPU time, and the error of its 642-vertex skull.

    python benchmarks/head_model.py

The reference is the same method on the 2,562 vertices that MNE uses by default.
"""

import time

import mne
import numpy as np
from threadpoolctl import threadpool_limits

from sylvian.simulate.heads import canonical_scanner, simulate_head
from sylvian.sources import template
from sylvian.sources.atlas import load_atlas
from sylvian.sources.bem import dipole_fields, make_conductor
from sylvian.sources.coils import read_coils
from sylvian.sources.coregistration import fit_template
from sylvian.sources.head_model import make_head_model
from sylvian.sources.mesh import Mesh


def main() -> None:
    info = simulate_head(canonical_scanner(125), np.random.default_rng(0), 0).recorded
    started = time.process_time()
    model = make_head_model(info)
    print(f"Fit and forward model: {time.process_time() - started:.1f} CPU-s")

    started = time.process_time()
    fit, skull = fit_template(info), template.inner_skull().coarser()
    conductor = make_conductor(Mesh(skull.positions * fit.scale, skull.faces))
    coils = read_coils(info).moved(fit.head_to_template @ info["dev_head_t"]["trans"])
    reference = dipole_fields(conductor, coils, template.source_positions() * fit.scale)
    print(f"With 2,562 vertices: {time.process_time() - started:.1f} CPU-s")

    gaps, sizes = (
        np.linalg.norm(gain, axis=(0, 2)) for gain in (model.gain - reference, reference)
    )
    in_regions = load_atlas("speech-landmarks").parcel_map().ravel() >= 0
    for name, errors in {"all": gaps / sizes, "regional": (gaps / sizes)[in_regions]}.items():
        median, high, largest = np.percentile(errors, [50, 95, 100])
        print(
            f"Error of {name} sources: median {median:.1%}, 95% {high:.1%}, largest {largest:.1%}"
        )


if __name__ == "__main__":
    with threadpool_limits(1), mne.use_log_level("error"):
        main()
