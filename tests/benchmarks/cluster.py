"""Cases of a cluster's size on many ranks, whatever the number of cores."""
import collections
import re
from pathlib import Path

from measure import ROOT, note, report, timed
from scaling import ROW, STAGES

LONG_ROW = ROW.format(count=450, length=9020, material="remanence = 1.3")
SHEET = f"""length_unit = "mm"
[[part]]
shape = "mesh"
file = "{ROOT}/tests/benchmarks/fine_sheet.geo"
thickness = 2
material = "7075-T6"
refine = false
[[support]]
type = "clamped"
face = "x-min"
[modes]
count = 6
"""
# For each stage: its tolerance, and the millions of unknowns that it should reach.
LARGE = {
    "field": (STAGES["field"], 1e-6, 2),
    "eddy currents": (STAGES["eddy currents"]._replace(case=LONG_ROW), 1e-4, 2),
    "modes": (STAGES["modes"]._replace(case=SHEET, settings=(), answer="modes.5.frequency"),
              0.01, 1)}
MONITORS = ["-log_view", ":petsc.log", "-field_ksp_converged_reason", "-eps_converged_reason"]


def flops_imbalance():
    """The busiest rank's over the mean, from PETSc's log."""
    largest, mean = re.search(r"^Flops?: +(\S+) +\S+ +(\S+)", Path("petsc.log").read_text(),
                              re.M).groups()
    return float(largest) / float(mean)


def many_ranks(counts):
    """millions of unknowns on 1, 4, 16 and 32 ranks"""
    for name, (stage, tolerance, millions) in LARGE.items():
        first = None
        for n in counts:
            run = stage.run(tolerance, ranks=n, petsc=MONITORS)
            # A preconditioner that is exact is applied once.
            iterations = int((["1"] + re.findall(r"iterations (\d+)", run.text))[-1])
            note(f"{name} on {n}: {run.value(stage.unknowns)} unknowns, {iterations} iterations, "
                 f"{run}")
            if first is None:
                first = run.value(stage.answer), iterations
                report("  millions of unknowns", run.value(stage.unknowns) / 1e6, at_least=millions)
                continue
            report("  change of the answer", abs(run.value(stage.answer) / first[0] - 1),
                   at_most=1e-6)
            report("  iterations", iterations / first[1], at_most=1.3)
            report("  flops of the busiest rank", flops_imbalance(), at_most=1.3)


PERF = ["perf", "record", "-q", "-o", "perf.data", "-e", "cpu-clock:u", "-F", 400, "--"]
SAMPLE = re.compile(r"^ *lenz +(\d+) +([\d.]+): +\S+ \((.*)\)", re.M)
WAITING = re.compile(r"libmpi|libopen-pal|mca_|kernel|vdso")
MESHING = re.compile(r"libgmsh|libTK")


def fraction_alone(samples):
    """Of the time outside meshing, that in which one of two ranks works and the other waits in MPI.

    A rank counts as doing, in each twentieth of a second, what most of its samples show."""
    slots = collections.defaultdict(lambda: collections.defaultdict(list))
    for rank, time, library in SAMPLE.findall(samples):
        slots[int(20 * float(time))][rank].append(library)
    working = [sum(2 * sum(not WAITING.search(name) for name in seen) > len(seen)
                   for seen in ranks.values())
               for ranks in slots.values()
               if not any(MESHING.search(name) for seen in ranks.values() for name in seen)]
    return working.count(1) / len(working)


def serial_time():
    """the time in which only one of two ranks works on those cases, by Linux's perf"""
    for name, (stage, tolerance, _) in LARGE.items():
        run = stage.run(tolerance, ranks=2, wrapper=PERF)
        samples = timed("perf", "script", "-i", "perf.data", "-F", "comm,pid,time,ip,dso").text
        note(f"{name}: {run}")
        report("  fraction of the time", fraction_alone(samples), at_most=0.05)
