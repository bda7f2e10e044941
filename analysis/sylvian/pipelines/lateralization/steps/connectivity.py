"""Phase coupling of every edge over time."""

from numpy.typing import NDArray

from sylvian.connectivity.measures import band_connectivity, further_measures
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError
from sylvian.pipelines.lateralization.signals import Cell, measure_cells


def run(
    context: StepContext,
    *,
    edges: list[list[str]],
    bands: dict[str, list[float]],
    span: list[float],
    extra_measures: list[str],
) -> None:
    def measure(cell: Cell) -> dict[str, NDArray]:
        _refuse_copies(cell)
        arguments = (cell.data, cell.edges, cell.wavelets)
        return band_connectivity(*arguments) | further_measures(*arguments, extra_measures)

    measure_cells(context, edges, bands, span, measure)


def _refuse_copies(cell: Cell) -> None:
    """Between a signal and its copy, Im S is pure rounding error, and wPLI is meaningless."""
    for first, second in cell.edges:
        x, y = (cell.data[index].astype(float).ravel() for index in (first, second))
        if (x @ y) ** 2 >= (1 - 1e-10) * (x @ x) * (y @ y):
            raise InputError(
                f"In {cell.condition}, {cell.names[first]} and {cell.names[second]} are the same "
                "signal, or one is empty. Check for copied or bridged channels."
            )
