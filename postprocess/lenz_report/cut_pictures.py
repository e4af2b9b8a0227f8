"""The limits of a cut, and its course in time."""
from typing import Any, Iterator

import numpy as np
from matplotlib.ticker import LogLocator  # type: ignore

from .drawing import BLUE, Picture, add_legend, panels, plot_dense, variant_style
from .results import Results, Table
from .units import HZ, MICRON, MM, NEWTON, RPM, for_si


def _tables(results: Results, key: str, stem: str) -> list[tuple[dict[str, str], Table]]:
    return [(variant_style(results, suffix), table) for suffix, _ in results.variants(key)
            if (table := results.table(f"{stem}{suffix}.csv"))]


def lobes(results: Results) -> Iterator[Picture]:
    if not (tables := _tables(results, "stability", "lobes")):
        return
    figure, (axes,) = panels(1, 1, 3.6)
    deepest = results.case["stability"]["max_depth"]
    depths, unlimited = [], False
    for style, table in tables:
        order = np.argsort(table["spindle_speed"])
        speeds, limits = table["spindle_speed"][order], MM.per_si * table["critical_depth"][order]
        missing = np.pad(np.isnan(limits), 1, constant_values=True)
        axes.plot(speeds, limits, marker=".", **style,
                  markevery=None if len(order) < 70 else missing[:-2] & missing[2:])
        depths.append(np.nan_to_num(limits, nan=MM.per_si * deepest))
        axes.plot(speeds[missing[1:-1]], depths[-1][missing[1:-1]], "^", color=style["color"],
                  fillstyle="none", markersize=5, markeredgewidth=0.7)
        unlimited |= bool(missing[1:-1].any())
    if best := results.summary["stability"].get("recommended"):
        axes.plot(best["spindle_speed_rpm"], MM.per_si * best["depth"], "*", color="#1a9850",
                  markersize=12, label="recommended")
    if (cut := results.case["cut"]).get("axial_depth") and "spindle_speed" in cut:
        axes.plot(float(cut["spindle_speed"].split()[0]) * for_si("rad/s").per_si,
                  MM.per_si * cut["axial_depth"], "kx", label="the cut as given")
    if np.max(depths) > 12 * np.min(depths):
        axes.set_yscale("log")
        few_decades = np.max(depths) < 1000 * np.min(depths)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if few_decades else (1,)))
        axes.yaxis.set_major_formatter("{x:g}")
    else:
        axes.set_ylim(bottom=0)
    axes.set(xlabel=RPM.label("spindle speed"), ylabel=MM.label("depth of cut"))
    add_legend(axes, above=True)
    yield Picture("Stability lobes", "Cuts below a curve are stable. The search ended at "
                  f"{MM.text(deepest)}." +
                  (" A triangle marks a speed with no limit up to there." if unlimited else ""),
                  figure)


def damper_settings(results: Results) -> Iterator[Picture]:
    if table := results.table("detuning.csv"):
        figure, (axes,) = panels(1, 1)
        for factor in np.unique(table["damping_factor"]):
            rows = table["damping_factor"] == factor
            axes.plot(100 * table["stiffness_factor"][rows],
                      MM.per_si * table["critical_depth"][rows], ".-", label=f"{factor:.0%}")
        axes.set(xlabel="stiffness of the absorbers [% of the tuned one]",
                 ylabel=MM.label("chatter-free depth"), ylim=(0, None))
        axes.legend(title="damping")
        yield Picture("Detuning", "What is lost if the absorbers miss their values.", figure)
    if table := results.table("mr_limits.csv"):
        figure, (axes,) = panels(1, 1)
        axes.plot(table["current"], MM.per_si * table["critical_depth"], ".-", color=BLUE)
        axes.set(xlabel="current [A]", ylabel=MM.label("chatter-free depth"), ylim=(0, None))
        yield Picture("Depth against current", "At the speed of the cut. Where the curve is "
                      "missing, it lies above max_depth.", figure)


def _liveliest(transient: Any) -> str:
    return "xyz"[int(np.argmax(transient["rms_vibration"]))]


def history(results: Results) -> Iterator[Picture]:
    if not (tables := _tables(results, "transient", "history")):
        return
    d = _liveliest(results.summary["transient"])
    figure, all_axes = panels(2, 1, 2.2, sharex=True)
    for axes, name, unit in zip(all_axes, ("displacement", "force"), (MICRON, NEWTON)):
        for style, table in tables:
            plot_dense(axes, table["time"], unit.per_si * table[f"{name}_{d}"], **style)
        axes.set_ylabel(unit.label(f"{name} in {d}"))
    all_axes[1].set_xlabel("time [s]")
    add_legend(all_axes[0], above=True)
    yield Picture("The cut in time", "The tool's motion against the workpiece, and the force on "
                  "the tool, in the direction of most vibration.", figure)


def spectrum(results: Results) -> Iterator[Picture]:
    if not (tables := _tables(results, "transient", "spectrum")):
        return
    transient = results.summary["transient"]
    column = f"displacement_{_liveliest(transient)}"
    if (peak := max(table[column].max() for _, table in tables)) <= 0:
        return
    top = 1.2 * max(table["frequency"][table[column] >= 3e-3 * table[column].max()].max()
                    for _, table in tables)
    figure, (axes,) = panels(1, 1)
    for style, table in tables:
        rows = table["frequency"] <= top
        axes.plot(table["frequency"][rows], MICRON.per_si * table[column][rows], linewidth=0.8,
                  **style)
    if frequency := transient["chatter_frequency"]:
        axes.axvline(frequency, color="k", linestyle=":", linewidth=1,
                     label=f"chatter, {HZ.text(frequency, 4)}")
    axes.set(xlabel=HZ.label("frequency"), ylabel=MICRON.label(f"amplitude in {column[-1]}"),
             yscale="log", ylim=(1e-4 * MICRON.per_si * peak, 3 * MICRON.per_si * peak))
    axes.yaxis.set_major_formatter("{x:g}")
    add_legend(axes)
    yield Picture("Spectrum", "A stable cut has only multiples of the frequency of its teeth, or "
                  "of the spindle's if they differ.", figure)
