"""Maps and trial images. Zero is transparent, so that one picture serves both themes."""

import base64
import io

import numpy as np
from markupsafe import Markup
from numpy.typing import NDArray
from PIL import Image

from sylvian.stages.components.review import GRID, Map
from sylvian_frontend.results import scalp

_BLUE, _RED = (33, 118, 205), (218, 52, 52)
_LEVELS = 8  # of each sign
_PALETTE = [part for level in range(-_LEVELS, _LEVELS + 1) for part in (_RED, _BLUE)[level < 0]]
_OPACITIES = bytes(round(255 * abs(level) / _LEVELS) for level in range(-_LEVELS, _LEVELS + 1))
_EDGE = scalp.RIM + float(GRID[1] - GRID[0]) / 2  # GRID has the pixels' centres


def png_address(values: NDArray) -> str:
    """A data URL of values from -1 to 1, the first row on top."""
    levels = np.rint(np.clip(np.nan_to_num(values), -1, 1) * _LEVELS) + _LEVELS
    image, stream = Image.fromarray(levels.astype(np.uint8)), io.BytesIO()
    image.putpalette(_PALETTE)
    image.save(stream, "PNG", transparency=_OPACITIES)
    return "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode()


def peak_of(values: NDArray) -> float:
    return float(np.abs(np.nan_to_num(values)).max()) or 1.0


def draw_map(shown: Map, *, large: bool = False) -> Markup:
    """Seen from above, nose up. Only a large one marks the sensors."""
    peak, placed = peak_of(shown.values), np.isfinite(shown.points).all(axis=1)
    if shown.image is not None:
        address = png_address(_enlarged(shown.image[::-1] / peak, 360 if large else 128))
        side = f'x="{-_EDGE:.3f}" y="{-_EDGE:.3f}" width="{2 * _EDGE:.3f}" height="{2 * _EDGE:.3f}"'
        clip = f"clip-path: circle({50 * scalp.RIM / _EDGE:.1f}%)"
        parts = [
            f'<circle class="map-ground" r="{scalp.RIM}"/>',
            f'<image href="{address}" {side} style="{clip}"/>',
        ]
        if large:
            dots = "".join(f"M{x:.3f} {-y:.3f}h0" for x, y in shown.points[placed])
            parts.append(f'<path class="map-sensors" d="{dots}"/>')
    elif placed.any():
        parts = _discs(shown.points[placed], shown.values[placed] / peak)
    else:  # channels with no positions, row by row in their order
        columns = int(np.ceil(np.sqrt(len(shown.values))))
        rows, places = np.divmod(np.arange(len(shown.values)), columns)
        points = (np.column_stack([places, columns - 1 - rows]) + 0.5) * 2 / columns - 1
        parts = _discs(points, shown.values / peak)
    if shown.on_head:
        parts.append(f'<path class="map-head" transform="scale(1 -1)" d="{scalp.outline()}"/>')
    body, box = "".join(parts), "-1.17 -1.22 2.34 2.32"
    return Markup(f'<svg class="map" viewBox="{box}" aria-hidden="true">{body}</svg>')


def _enlarged(image: NDArray, size: int) -> NDArray:
    known, values = np.isfinite(image), np.nan_to_num(scalp.carried_outwards(image))
    inside = known | (np.hypot(*np.meshgrid(GRID, GRID)) > scalp.RIM) & (scalp.around(known) > 0)

    def resized(array: NDArray) -> NDArray:
        small = Image.fromarray(array.astype(np.float32))
        return np.asarray(small.resize((size, size), Image.Resampling.BICUBIC))

    return np.where(resized(scalp.around(inside) / 9) > 0.4, resized(values), 0)


def _discs(points: NDArray, values: NDArray) -> list[str]:
    radius = min(0.14, 0.8 / np.sqrt(len(points)))
    return [
        f'<circle class="map-disc" cx="{x:.3f}" cy="{-y:.3f}" r="{radius:.3f}" '
        f'fill="rgb{(_RED, _BLUE)[bool(value < 0)]}" fill-opacity="{abs(value):.2f}"/>'
        for (x, y), value in zip(points, np.nan_to_num(values), strict=True)
    ]
