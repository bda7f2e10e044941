"""Phase coupling of every edge over time."""

from numpy.typing import NDArray

from sylvian.connectivity.measures import band_connectivity, further_measures, heaviest_trial
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError
from sylvian.pipelines.lateralization.signals import Cell, measure_cells


def run(
    context: StepContext,
    *,
    edges: list[list[str]],
    bands: dict[str, list[float]],
    span: list[float],
    cycles_per_hz: float,
    extra_measures: list[str],
) -> None:
    notes = Notes()
    heaviest: dict[str, tuple[float, int]] = {}

    def measure(cell: Cell) -> dict[str, NDArray]:
        _refuse_copies(cell)
        arguments = (cell.data, cell.edges, cell.wavelets)
        trial, share = heaviest_trial(*arguments)
        heaviest[cell.condition] = max(heaviest.get(cell.condition, (0, 0)), (share, trial))
        # Among few trials, the largest has a large share by chance.
        if share > 0.3 + 12 / cell.data.shape[1]:
            notes.warn(
                "A single trial outweighs many others in wPLI, and may be an artifact. The trials "
                "table names it. Mark it bad, and run again."
            )
        return band_connectivity(*arguments) | further_measures(*arguments, extra_measures)

    measure_cells(context, edges, bands, span, cycles_per_hz, measure)
    notes.rows = [
        {"condition": condition, "heaviest_trial": trial + 1, "heaviest_share": share}
        for condition, (share, trial) in heaviest.items()
    ]
    notes.save(context.out)


def _refuse_copies(cell: Cell) -> None:
    """Between a signal and its copy, Im S is pure rounding error, and wPLI is meaningless."""
    for first, second in cell.edges:
        x, y = (cell.data[index].astype(float).ravel() for index in (first, second))
        if (x @ y) ** 2 >= (1 - 1e-10) * (x @ x) * (y @ y):
            raise InputError(
                f"In {cell.condition}, {cell.names[first]} and {cell.names[second]} are the same "
                "signal, or one is empty. Check for copied or bridged channels."
            )
