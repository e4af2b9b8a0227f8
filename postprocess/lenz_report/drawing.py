"""What all pictures share."""
import io
import warnings
from dataclasses import dataclass
from typing import Any, Optional

import matplotlib  # type: ignore
import numpy as np
from matplotlib.figure import Figure  # type: ignore

from .meshes import Array
from .results import WITHOUT, Results

BLUE, ORANGE = "#1764ab", "#e08214"
STYLE = {"font.size": 9, "axes.titlesize": 9.5, "axes.spines.top": False,
         "axes.spines.right": False, "grid.color": "#e4e4e4", "axes.axisbelow": True,
         "legend.frameon": False, "lines.linewidth": 1.3, "axes.formatter.useoffset": False,
         "agg.path.chunksize": 10_000}


@dataclass
class Picture:
    title: str
    caption: str
    figure: Any

    def png(self) -> bytes:
        stream = io.BytesIO()
        with warnings.catch_warnings():
            # A name may have letters that the font lacks.
            warnings.filterwarnings("ignore", "Glyph")
            self.figure.savefig(stream, format="png", dpi=130, metadata={"Software": None})
        return stream.getvalue()


def own_style() -> Any:
    """A context in which the user's settings of Matplotlib do not count."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    return matplotlib.rc_context({**defaults, **STYLE})


def new_figure(height: float, layout: Optional[str] = "constrained") -> Any:
    return Figure(figsize=(9, height), layout=layout)


def panels(rows: int, columns: int, row_height: float = 3, **sharing: Any) -> tuple[Any, Any]:
    """A figure and its axes with grids, row after row."""
    figure = new_figure(rows * row_height)
    all_axes = figure.subplots(rows, columns, squeeze=False, **sharing).ravel()
    for axes in all_axes:
        axes.grid(True)
    return figure, all_axes


def wrapped_panels(n: int, columns: int, row_height: float, **sharing: Any) -> tuple[Any, Any]:
    """So many, in rows of at most `columns`."""
    figure, all_axes = panels(-(-n // columns), min(n, columns), row_height, **sharing)
    for axes in all_axes[n:]:
        axes.set_visible(False)
    return figure, all_axes[:n]


def literal(text: str) -> str:
    """A case's own text, which Matplotlib must not read as a formula."""
    return text.replace("$", r"\$")


def variant_style(results: Results, suffix: str) -> dict[str, str]:
    if suffix == WITHOUT:
        return {"color": ORANGE, "label": "without dampers"}
    return {"color": BLUE, "label": "with dampers" if "without_dampers" in results.summary else ""}


def add_legend(axes: Any, above: bool = False) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(**dict(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=4) if above else {})


def plot_dense(axes: Any, x: Array, y: Array, **style: Any) -> None:
    """A curve, or the band between its extremes if it has more points than can be seen."""
    if len(x) <= 3000:
        axes.plot(x, y, linewidth=0.9, **style)
        return
    starts = np.linspace(0, len(x), 500, endpoint=False).astype(int)
    axes.fill_between(x[starts], np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts),
                      alpha=0.7, linewidth=1.1, **style)
