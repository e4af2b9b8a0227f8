"""Damping against frequency, and the responses to forces and fields."""
from typing import Any, Iterator

import numpy as np

from . import units
from .answer import mode_gains
from .drawing import BLUE, ORANGE, Picture, add_legend, literal, panels, variant_style
from .results import WITHOUT, Results, Table
from .units import COMPLIANCE, HZ, MICRON, MS, NEWTON, PERCENT


def damping_of_modes(results: Results) -> Iterator[Picture]:
    if not (gains := mode_gains(results)[:16]):
        return
    figure, (axes,) = panels(1, 1, 2.8)
    places = np.arange(len(gains))
    for shift, suffix, ratios in ((-0.2, WITHOUT, [gain.before for gain in gains]),
                                  (0.2, "", [gain.after for gain in gains])):
        axes.bar(places + shift, PERCENT.per_si * np.array(ratios), 0.4,
                 **variant_style(results, suffix))
    axes.set_xticks(places, [units.figure(gain.frequency) for gain in gains])
    axes.set(xlabel=HZ.label("frequency of the mode"), ylabel=PERCENT.label("damping ratio"))
    axes.grid(False, axis="x")
    add_legend(axes, above=True)
    caption = "Of critical damping."
    if "absorbers" in results.summary:
        caption += " Where an absorber splits a mode, the less damped half is shown."
    if any(gain.after >= 1 for gain in gains):
        caption += " 100% stands for a mode that no longer oscillates."
    yield Picture("Damping of the modes", caption, figure)


def damping_against_frequency(results: Results) -> Iterator[Picture]:
    damping = results.summary.get("damping", {})
    if not damping.get("sweep") or not damping["coordinates"]:
        return
    at_rest = np.diag(damping["matrix"])
    sweep = [{"frequency": 0, "damping": damping["matrix"], "stiffness": np.diag(0 * at_rest)},
             *sorted(damping["sweep"], key=lambda point: float(point["frequency"]))]
    shown = [damping["coordinates"].index(name) for name in damping["most_damped"]]
    figure, both = panels(1, 2)
    for axes, quantity in zip(both, ("damping", "stiffness")):
        unit = units.of_damping(quantity == "stiffness", results.rigid, 0, 0)
        for k, marker in zip(sorted(shown[:6]), "ox^sv+"):
            axes.plot([point["frequency"] for point in sweep],
                      [unit.per_si * point[quantity][k][k] for point in sweep], marker=marker,
                      markersize=5, fillstyle="none", label=literal(damping["coordinates"][k]))
        axes.set(xlabel=HZ.label("frequency"), ylabel=unit.label(f"eddy {quantity}"))
        axes.set_ylim(bottom=0)
    both[0].legend()
    yield Picture("Damping against frequency", "Self-induction turns damping into stiffness as the "
                  "frequency rises." + ("" if results.rigid else " Modes have unit modal mass."),
                  figure)


def _receptance_picture(title: str, caption: str, table: Table,
                        styles: dict[str, dict[str, Any]]) -> Picture:
    figure, (size, real) = panels(1, 2)
    for suffix, style in styles.items():
        H = COMPLIANCE.per_si * (table["real" + suffix] + 1j * table["imaginary" + suffix])
        size.plot(table["frequency"], np.abs(H), **style)
        real.plot(table["frequency"], H.real, **style)
    size.set(xlabel=HZ.label("frequency"), ylabel=COMPLIANCE.label("compliance"),
             yscale="log" if np.abs(H).max() > 0 else "linear")
    size.yaxis.set_major_formatter("{x:g}")
    real.set(xlabel=HZ.label("frequency"), ylabel=COMPLIANCE.label("real part"))
    add_legend(real)
    return Picture(title, caption, figure)


def frequency_responses(results: Results) -> Iterator[Picture]:
    styles = {suffix: variant_style(results, suffix) for suffix, _ in results.variants("frf")}
    for k, frf in enumerate(results.summary.get("frf", []), 1):
        if table := results.table(f"frf_{k}.csv"):
            peak = frf["peak_compliance"]
            yield _receptance_picture(
                f"Frequency response: {frf['name']}",
                f"The peak is {'unbounded' if peak is None else COMPLIANCE.text(peak)} at "
                f"{HZ.text(frf['peak_frequency'], 4)}. The dips of the real part limit the depth "
                "of cut.", table, styles)
    for k, frf in enumerate(results.summary.get("measured", {}).get("frf", []), 1):
        if table := results.table(f"measured_frf_{k}.csv"):
            yield _receptance_picture(
                f"Measured response: {frf['name']}",
                f"Its fitted modes are within {PERCENT.text(frf['misfit'], 2)}.", table,
                {"": {"color": ORANGE, "label": "measured"},
                 "_fitted": {"color": BLUE, "label": "fitted", "linestyle": "--"}})


def taps(results: Results) -> Iterator[Picture]:
    for k, tap in enumerate(results.summary.get("tap", []), 1):
        if table := results.table(f"tap_{k}.csv"):
            figure, (axes,) = panels(1, 1, 2.6)
            for suffix, _ in results.variants("tap"):
                axes.plot(MS.per_si * table["time"], MICRON.per_si * table["displacement" + suffix],
                          linewidth=0.9, **variant_style(results, suffix))
            axes.set(xlabel=MS.label("time"), ylabel=MICRON.label("displacement"))
            add_legend(axes)
            yield Picture(f"Tap: {tap['name']}", "The logarithmic decrement is "
                          f"{units.Unit().text(tap['logarithmic_decrement'])}.", figure)


def induced_history(results: Results) -> Iterator[Picture]:
    if not (table := results.table("induced.csv")):
        return
    rows = [row for row in (("force", "net force", NEWTON),
                            ("displacement_1", "first point", MICRON)) if f"{row[0]}_x" in table]
    figure, all_axes = panels(len(rows) + 1, 1, 1.9, sharex=True)
    time = MS.per_si * table["time"]
    for axes, (column, label, unit) in zip(all_axes, rows):
        for d in "xyz":
            axes.plot(time, unit.per_si * table[f"{column}_{d}"], label=d)
        axes.set_ylabel(unit.label(label))
        if np.abs(axes.get_ylim()).max() < 1e-9:  # rounding errors, as of a symmetric part
            axes.set_ylim(-1, 1)
    all_axes[0].legend(ncol=3)
    all_axes[-1].plot(time, table["joule_loss"], color=BLUE)
    all_axes[-1].set(xlabel=MS.label("time"), ylabel="Joule loss [W]")
    yield Picture("Induced in time", "What the varying sources do to the parts.", figure)
