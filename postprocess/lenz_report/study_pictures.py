"""The outputs of many designs against what was varied."""
from dataclasses import dataclass
from typing import Any, Iterator

import numpy as np

from . import units
from .drawing import BLUE, Picture, literal, panels, wrapped_panels
from .results import Results
from .units import GRAM, HZ, PERCENT, Unit
from .views import Projection


@dataclass
class Column:
    """A key or an output, with its value in each design."""
    path: str
    unit: Unit
    values: list[Any]

    @property
    def numeric(self) -> bool:
        return all(value is None or type(value) in (int, float) for value in self.values)

    @property
    def label(self) -> str:
        return literal(self.unit.label(self.path))

    def texts(self) -> list[str]:
        return [literal(self.unit.any_text(value)) for value in self.values]

    def plotted(self) -> Any:
        return self.unit.per_si * np.array(self.values, dtype=float) if self.numeric else \
            np.array(self.texts())


def _scatter(title: str, output: Column, keys: list[Column]) -> Picture:
    keys = [key for key in keys if len(set(key.texts())) > 1] or keys[:1]
    figure, all_axes = wrapped_panels(len(keys), 3, 2.7, sharey=True)
    for axes, key in zip(all_axes, keys):
        axes.plot(key.plotted(), output.plotted(), ".", color=BLUE, alpha=0.7)
        axes.set_xlabel(key.label)
    figure.supylabel(output.label, fontsize="medium")
    return Picture(title, "Each point is a design.", figure)


def _against(output: Column, keys: list[Column]) -> Picture:
    """Curves where a few settings of the other keys repeat along one, and else points."""
    title = f"Study: {output.path}"
    along = max(keys, key=lambda key: (key.numeric, len(set(key.texts()))))
    others = [key for key in keys if key is not along]
    groups = np.array(["; ".join(row[1:]) for row in zip(along.values,
                                                         *(key.texts() for key in others))])
    names = list(dict.fromkeys(groups))
    if not (along.numeric and output.numeric) or len(names) > min(10, len(groups) // 2):
        return _scatter(title, output, keys)
    figure, (axes,) = panels(1, 1)
    x, y = along.plotted(), output.plotted()
    order = np.argsort(x)
    lines = [axes.plot(x[rows], y[rows], ".-")[0]
             for rows in (order[groups[order] == name] for name in names)]
    axes.set(xlabel=along.label, ylabel=output.label)
    if others:
        axes.legend(lines, names, title=literal(";\n".join(key.path for key in others)),
                    loc="center left", bbox_to_anchor=(1, 0.5))
    return Picture(title, "Each point is a design. One without a value leaves a gap.", figure)


def study(results: Results) -> Iterator[Picture]:
    if "study" not in results.summary:
        return
    table = results.json("study.json")
    designs = table["designs"]
    keys = [Column(path, units.for_si(unit), [design["values"][k] for design in designs])
            for k, (path, unit) in enumerate(zip(table["keys"], table["key_units"]))]
    for k, path in enumerate(table["outputs"]):
        values = [design["outputs"][k] if design["outputs"] else None for design in designs]
        if any(value is not None for value in values):
            yield _against(Column(path, units.of_output(path, results.rigid), values), keys)


def _number_or_text(cell: str) -> Any:
    try:
        if cell.startswith("["):
            return [float(x) for x in cell[1:-1].split()]
        return float(cell) if cell else None
    except ValueError:
        return cell


def optimisation(results: Results) -> Iterator[Picture]:
    if not (search := results.summary.get("optimise")):
        return
    cells = [list(map(_number_or_text, column))
             for column in zip(*results.rows("designs.csv")[1:])]
    keys = [Column(path, units.for_si(unit), values)
            for path, unit, values in zip(search["keys"], search["key_units"], cells)]
    objective = Column(search["objective"], units.of_output(search["objective"], results.rigid),
                       cells[len(keys)])
    order = Column("design", Unit(), list(range(1, len(objective.values) + 1)))
    yield _scatter("The search", objective, [order, *keys])
    if len(optima := search["optima"]) > 1:
        figure, (axes,) = panels(1, 1)
        axes.plot([GRAM.per_si * best["magnet_mass"] for best in optima],
                  [objective.unit.per_si * best["value"] for best in optima], "o-", color=BLUE)
        axes.set(xlabel=GRAM.label("mass of the magnets"), ylabel=objective.label)
        yield Picture("The best design for each mass", "What more magnet buys.", figure)


def placement_map(results: Results) -> Iterator[Picture]:
    if not (mesh := results.mesh("placement_map")) or len(mesh.faces) == 0:
        return
    modes = results.summary["placement_map"]["best"][:6]
    figure, all_axes = wrapped_panels(len(modes), 2, 2.6)
    for k, (axes, mode) in enumerate(zip(all_axes, modes), 1):
        added = PERCENT.per_si * mesh.arrays[f"added_damping_ratio_mode{k}"][:, 0]
        Projection(mesh, added).draw(axes, PERCENT.label("added damping"), "viridis")
        axes.set_title(f"Mode {k}: {HZ.text(mode['frequency'], 4)}")
    yield Picture("Where the magnet helps", "The damping ratio that it adds over each place of the "
                  "part.", figure)
