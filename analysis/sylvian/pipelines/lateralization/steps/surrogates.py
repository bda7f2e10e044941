"""Each edge's wPLI against that of IAAFT surrogates."""

import logging

from numpy.typing import NDArray

from sylvian.connectivity.draws import null_draws
from sylvian.connectivity.measures import band_connectivity
from sylvian.connectivity.original import surrogates as original
from sylvian.connectivity.surrogates import compare_with_null, wpli_null
from sylvian.engine.steps import StepContext, derive_seed
from sylvian.pipelines.lateralization.signals import Cell, measure_cells

logger = logging.getLogger(__name__)


def run(
    context: StepContext,
    *,
    edges: list[list[str]],
    bands: dict[str, list[float]],
    span: list[float],
    cycles_per_hz: float,
    count: int,
    scheme: str,
    kernels: str,
    subtract_evoked: bool,
) -> None:
    def measure(cell: Cell) -> dict[str, NDArray]:
        # Seeds follow names, so that adding an edge or a band changes no other's p-values.
        seeds = [derive_seed(str(context.seed), cell.condition, cell.band, n) for n in cell.names]
        observed = band_connectivity(cell.data, cell.edges, cell.wavelets, ["wpli"])["wpli"]
        null = (original.wpli_null if kernels == "original" else wpli_null)(
            cell.data,
            cell.edges,
            cell.wavelets,
            seeds=seeds,
            count=count,
            scheme=scheme,
            subtract_evoked=subtract_evoked,
            threads=context.threads,
            progress=cell.progress,
        )
        test = compare_with_null(observed, null)
        return {
            "p_surrogate": test.p,
            "surrogate_median": test.median,
            "surrogate_95": test.percentile_95,
        }

    logger.info("%d draws at each time, by the %s scheme.", null_draws(count, scheme), scheme)
    measure_cells(context, edges, bands, span, cycles_per_hz, measure)
