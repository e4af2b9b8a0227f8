"""The thin-floor example: one run of it, and many layouts of its magnets."""
import json
import re
from pathlib import Path

from measure import ROOT, lenz, note, report

CASE = (ROOT / "params" / "thin_floor.toml").read_text()
OUTPUTS = ["modes.0.eddy_damping_ratio", "coupled_modes.0.damping_ratio",
           "coupled_modes.2.damping_ratio", "coupled_modes.3.damping_ratio"]
# The pair slides over the bracket, and each of its magnets has a gap of its own.
VARIED = {("magnet.front.center.0", "magnet.back.center.0"): [-8, 8],
          ("magnet.front.center.2", "magnet.back.center.2"): [-52, -38],
          ("magnet.front.center.1",): [-8.8, -6.8], ("magnet.back.center.1",): [6.8, 8.8]}


def whole_run():
    """the thin floor on two ranks, and its pass against the real cut"""
    run = lenz(CASE, ranks=2, vtk=True)
    note(", ".join(f"{s['name']} {s['time']:.1f} s" for s in run.value("run.stages")))
    note(f"in all: {run}")
    real_seconds = run.value("transient.revolutions") / 3200 * 60
    report("the pass, times faster than the cut", real_seconds / run.stage("milling"), at_least=10)
    one_pass = lenz(CASE).stage("milling") / 2  # with the magnets and without
    report("the same on one rank, with the other core idle", real_seconds / one_pass, at_least=10)


def study(n_layouts):
    """layouts of the thin floor's magnets, for the damping of its modes"""
    text = CASE + f"[study]\noutputs = {json.dumps(OUTPUTS)}\nmethod = 'latin_hypercube'\n"
    for (key, *also), ends in VARIED.items():
        text += f"[[study.vary]]\nkey = '{key}'\nalso = {json.dumps(also)}\nrange = {ends}\n"
    two = lenz(text, f"study.samples={n_layouts}", ranks=2)
    note(f"{n_layouts} layouts on two ranks: {two}")
    one = lenz(text, f"study.samples={n_layouts}")
    note(f"on one: {one}, or {one.seconds / n_layouts:.3g} s each")
    designs = json.loads(Path("out/study.json").read_text())["designs"]

    modes_alone = re.split(r"^\[\[frf\]\]", CASE, flags=re.M)[0]
    alone, difference = [], 0
    for design in designs[::max(1, n_layouts // 4)]:
        run = lenz(modes_alone, *(f"{key}={1000 * value}" for keys, value in
                                  zip(VARIED, design["values"]) for key in keys))
        alone.append(run.seconds)
        difference = max(difference, *(abs(value / run.value(path) - 1)
                                       for path, value in zip(OUTPUTS, design["outputs"])))
    whole = lenz(CASE, vtk=True)
    note(f"a single run: {whole}; one for the damping alone: {min(alone):.3g} s")
    report("a layout over a single run", one.seconds / n_layouts / whole.seconds, at_most=0.1)
    note(f"over one for the damping alone: {one.seconds / n_layouts / min(alone):.3g}")
    report(f"largest difference from {len(alone)} separate runs", difference, at_most=0.01)
    report("two ranks, times faster", one.seconds / two.seconds, at_least=1.8)
