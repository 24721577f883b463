"""The live renderer: panels to plotly.js charts that are updated in place.

The whole frame is widget state, so a reloaded page shows what it showed before, and plotly.js
travels once for a kernel however many explorers there are.
"""

import gzip
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets
from numpy.typing import ArrayLike

from .panels import Panel, rows_of
from .strokes import PALETTE, SHADE_OPACITY, Stroke, lay_out

_HERE = Path(__file__).parent


class LiveFigure(anywidget.AnyWidget):
    _esm = (_HERE / "live.js").read_text(encoding="utf-8")
    _css = (_HERE / "live.css").read_text(encoding="utf-8")
    frame = traitlets.Dict().tag(sync=True)
    busy = traitlets.Bool(False).tag(sync=True)


class PlotlyLibrary(anywidget.AnyWidget):
    """An invisible widget whose only work is to bring plotly.js to the page, with no network."""

    _esm = (_HERE / "library.js").read_text(encoding="utf-8")
    packed = traitlets.Bytes().tag(sync=True)


@cache
def plotly_library() -> PlotlyLibrary:
    source = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    return PlotlyLibrary(packed=gzip.compress(source, compresslevel=1))


def frame_of(panels: Sequence[Panel], readout: str, refused: bool = False) -> dict[str, Any]:
    """Everything that live.js needs to paint one state of an explorer."""
    alone = {row[0] for row in rows_of(panels) if len(row) == 1}
    return {
        "readout": readout,
        "refused": refused,
        "palette": PALETTE,
        "shade": SHADE_OPACITY,
        "panels": [_panel(panel, index in alone) for index, panel in enumerate(panels)],
    }


def _panel(panel: Panel, wide: bool) -> dict[str, Any]:
    drawing = lay_out(panel)
    heatmap = drawing.heatmap
    return {
        "title": panel.title,
        "wide": wide,
        "square": panel.square,
        "bare": panel.bare,
        "x": {"label": panel.xlabel, "log": panel.logx, "range": list(map(float, drawing.xlim))},
        "y": {"label": panel.ylabel, "log": panel.logy, "range": list(map(float, drawing.ylim))},
        "strokes": [
            {**_style(stroke), "x": _packed(stroke.x), "y": _packed(stroke.y)}
            for stroke in drawing.strokes
        ],
        "legend": [_style(stroke) for stroke in drawing.legend],
        "notes": [{**vars(n), "x": float(n.x), "y": float(n.y)} for n in drawing.notes],
        "heatmap": heatmap
        and {
            "x": _packed(heatmap.x),
            "y": _packed(heatmap.y),
            "z": _packed(heatmap.z),
            "label": heatmap.label,
            "limits": list(map(float, heatmap.limits)),
        },
    }


def _style(stroke: Stroke) -> dict[str, Any]:
    return {name: value for name, value in vars(stroke).items() if name not in ("x", "y")}


def _packed(values: ArrayLike) -> bytes:
    # Bytes travel as binary buffers, which is far quicker than JSON and can hold NaN.
    return np.asarray(values, dtype="<f8").tobytes()
