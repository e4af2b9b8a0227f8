"""The floor and the wall that a cut leaves."""
from dataclasses import dataclass
from typing import Any, Iterator

import numpy as np

from .drawing import Picture, add_legend, new_figure, plot_dense, variant_style
from .meshes import Array, Mesh
from .results import Results
from .units import MICRON, MM


@dataclass
class Trace:
    """A line along the pass."""
    offset: float  # across the pass, from the middle line [mm]
    distance: Array  # [mm]
    height: Array  # [µm]


def _lines(mesh: Mesh) -> list[Array]:
    """The points of each line. A cell's first and third edge lie along the pass."""
    following = dict(mesh.faces[:, [0, 1, 3, 2]].reshape(-1, 2).tolist())
    lines = [[first] for first in sorted(following.keys() - set(following.values()))]
    for line in lines:
        while line[-1] in following:
            line.append(following.pop(line[-1]))
    return [np.array(line) for line in lines]


def _traces(mesh: Mesh, wall: bool) -> list[Trace]:
    """In order across the pass."""
    lines = _lines(mesh)
    longest = max(lines, key=len)
    lines = [line for line in lines if len(line) > len(longest) // 2]
    points = MM.per_si * mesh.points

    def distances(line: Array) -> Array:
        steps = np.linalg.norm(np.diff(points[line], axis=0), axis=1)
        return np.asarray(np.median(steps) * np.arange(len(line)))

    def trace(line: Array, reference: Array) -> Trace:
        half, along = len(line) // 2, distances(line)
        offsets = points[line[half]] - points[reference]
        nearest = int(np.argmin(np.linalg.norm(offsets, axis=1)))
        feed = points[line[half]] - points[line[half - 1]]
        across = np.cross([0, 0, 1], feed / np.linalg.norm(feed))
        return Trace(float(offsets[nearest] @ ([0, 0, 1] if wall else across)),
                     along - along[half] + distances(reference)[nearest],
                     MICRON.per_si * mesh.arrays["height"][line, 0])

    lines.sort(key=lambda line: trace(line, longest).offset)
    return [trace(line, lines[len(lines) // 2]) for line in lines]


def _draw_map(axes: Any, traces: list[Trace], window: Array) -> None:
    along = np.linspace(window[0], window[1], 600)
    heights = [np.interp(along, t.distance, t.height, left=np.nan, right=np.nan) for t in traces]
    image = axes.pcolormesh(along, [trace.offset for trace in traces], heights, shading="nearest",
                            cmap="cividis")
    axes.figure.colorbar(image, ax=axes, label=MICRON.label("height"))
    axes.set(xlabel=MM.label("distance"), ylabel=MM.label("across the pass"))


def surfaces(results: Results) -> Iterator[Picture]:
    for name in ("floor", "wall"):
        found = [(suffix, _traces(mesh, name == "wall"))
                 for suffix, _ in results.variants("transient")
                 if (mesh := results.mesh(name + suffix)) and len(mesh.faces) > 0]
        if not found:
            continue
        figure = new_figure(5)
        axes = figure.subplot_mosaic([["whole", "whole"], ["close", "map"]])
        length = found[-1][1][len(found[-1][1]) // 2].distance[-1]
        reach = min(length / 4, 15 * MM.per_si * results.case["cut"]["feed_per_tooth"])
        window = 0.6 * length + np.array([-reach, reach])
        for suffix, traces in found:
            trace, style = traces[len(traces) // 2], variant_style(results, suffix)
            plot_dense(axes["whole"], trace.distance, trace.height, **style)
            near = (window[0] <= trace.distance) & (trace.distance <= window[1])
            axes["close"].plot(trace.distance[near], trace.height[near], linewidth=0.9, **style)
        for key in ("whole", "close"):
            axes[key].set(xlabel=MM.label("distance"), ylabel=MICRON.label("height"))
            axes[key].grid(True)
        add_legend(axes["whole"], above=True)
        _draw_map(axes["map"], found[-1][1], window)
        yield Picture(f"The cut surface: {name}", "The height over the ideal surface, positive "
                      "where material is left. Top: the middle line of the pass. Below: a short "
                      "stretch of it, and all lines there" +
                      (", with dampers." if len(found) > 1 else "."), figure)
