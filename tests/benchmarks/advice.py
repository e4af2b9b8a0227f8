"""The first example, and the advice for many random cuts."""
import sys

from measure import ROOT, lenz, note, report

sys.path.insert(0, str(ROOT / "tests" / "cli"))
import random_cuts  # noqa: E402


def first_example():
    """the thin wall of the README, on two ranks"""
    run = lenz(ROOT / "params" / "thin_wall.toml", ranks=2, vtk=True)
    note(", ".join(f"{s['name']} {s['time']:.1f} s" for s in run.value("run.stages")))
    report("seconds", run.seconds, at_most=30)
    report("GB", run.memory / 1e9, at_most=1)


def random_advice(seeds):
    """recommended cuts for random walls, floors and paths, against a check at many places"""
    n_cuts = n_faulty = n_timid = 0
    for seed in seeds:
        best, fault, better = random_cuts.judge(lambda text: lenz(text).summary, seed)
        n_cuts, n_faulty, n_timid = n_cuts + bool(best), n_faulty + bool(fault), \
            n_timid + bool(better)
        advice = f"{1e3 * best['depth']:.3g} mm at {best['spindle_speed_rpm']:.0f} rpm, limited " \
            f"by {best['limited_by']}" if best else "no cut"
        note(f"{seed}: {advice}" + (f"; but {fault}" if fault else "") +
             (f"; but {better[1]:.3g} mm at {better[0]} rpm passes too" if better else ""))
    note(f"{n_cuts} of {len(seeds)} got a cut")
    report("cuts that fail the check", n_faulty, at_most=0)
    report("cuts below half of the best", n_timid, at_most=0)
