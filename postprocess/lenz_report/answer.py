"""The findings that a report opens with."""
import math
from dataclasses import dataclass
from typing import Any, Iterator

from . import units
from .results import Results
from .units import HZ, MICRON, MM, PERCENT, RPM, Unit


@dataclass
class Finding:
    subject: str
    value: str
    detail: str


@dataclass
class ModeGain:
    number: int
    frequency: float
    before: float
    after: float


def mode_gains(results: Results) -> list[ModeGain]:
    """The damping ratio of each mode without dampers, and of what becomes of it with them. That is
    1 if it has ceased to oscillate."""
    summary = results.summary
    bare = summary.get("without_dampers", {}).get("coupled_modes", [])
    tracked = [(k, mode["coupled_mode"]) for k, mode in enumerate(summary.get("modes", []), 1)
               if mode["frequency"] > 0]
    return [ModeGain(k, mode["frequency"], mode["damping_ratio"],
                     1 if index is None else summary["coupled_modes"][index]["damping_ratio"])
            for mode, (k, index) in zip(bare, tracked)]


def _compared(texts: list[str]) -> str:
    """Only the last keeps its unit."""
    return " → ".join([*(text.split("\N{NO-BREAK SPACE}")[0] for text in texts[:-1]), texts[-1]])


def _which(variants: list[Any]) -> str:
    return "Without dampers, and with them. " if len(variants) > 1 else ""


def _damping(results: Results) -> Iterator[Finding]:
    summary = results.summary
    if gains := mode_gains(results):
        best = max(gains, key=lambda gain: gain.after - gain.before)
        after = "overdamped" if best.after >= 1 else PERCENT.text(best.after)
        yield Finding("Damping gained", _compared([PERCENT.text(best.before), after]),
                      f"Of critical, without dampers and with them, in mode {best.number} at "
                      f"{HZ.text(best.frequency)}. No other mode gains more.")
    elif results.rigid and summary.get("damping", {}).get("matrix"):
        diagonal = [row[k] for k, row in enumerate(summary["damping"]["matrix"][:3])]
        yield Finding("Damping gained", units.DAMPING.any_text(diagonal, 3),
                      f"Of slow motion along {', '.join(summary['damping']['coordinates'][:3])}.")
    elif modes := summary.get("coupled_modes"):
        yield Finding("Lowest mode", HZ.text(modes[0]["frequency"], 4),
                      f"It has {PERCENT.text(modes[0]['damping_ratio'])} of critical damping.")
    if dashpot := summary.get("dashpot"):
        yield Finding("Equivalent dashpot", units.DAMPING.text(dashpot["damping"]),
                      f"At {HZ.text(dashpot['frequency'])}.")


BOUNDS = {"max_depth": "max_depth, where the search ended", "material": "the material",
          "chatter": "chatter", "vibration": "vibration", "form_error": "form error",
          "gap": "the gap to a magnet or of a film"}


def _cut(best: Any) -> str:
    return f"{MM.text(best['depth'])} at {RPM.text(best['spindle_speed_rpm'], 5)}"


def _recommendation(variants: list[Any]) -> Iterator[Finding]:
    if reason := variants[-1].get("no_recommendation"):
        yield Finding("Recommended cut", "none", reason)
    if not (best := variants[-1].get("recommended")):
        return
    sentences = []
    if best.get("feed_rate"):
        sentences.append(f"Feed {units.FEED.text(best['feed_rate'], 4)}, which removes "
                         f"{units.REMOVAL_RATE.text(best['removal_rate'])}.")
    if best.get("simulated_share"):
        sentences.append(f"It is stable in a transient, with up to {MICRON.text(best['vibration'])}"
                         f" rms of vibration and {MICRON.text(best['form_error'])} of form error.")
    if "limited_by" in best:
        sentences.append(f"It is limited by {BOUNDS[best['limited_by']]}.")
    if len(variants) > 1:
        bare = variants[0].get("recommended")
        sentences.append(f"Without dampers: {_cut(bare) if bare else 'no practical cut'}.")
    yield Finding("Recommended cut", _cut(best), " ".join(sentences))


def _stability(results: Results) -> Iterator[Finding]:
    if not (variants := [found for _, found in results.variants("stability")]):
        return
    deepest = results.case["stability"]["max_depth"]
    least = results.case["stability"].get("min_depth", 0)

    def depth(value: float) -> str:
        bound = "≥ " if value >= deepest else "< " if value < least else ""
        return bound + MM.text(max(value, min(least, deepest)))

    speeds = "any speed" if "minimum_depth" in variants[-1] else "every listed speed"
    deeper = " A well-chosen speed allows more." if variants[-1].get("recommended") and \
        variants[-1]["recommended"]["depth"] > variants[-1]["chatter_free_depth"] else ""
    yield Finding("Chatter-free depth",
                  _compared([depth(v["chatter_free_depth"]) for v in variants]),
                  f"{_which(variants)}Stable at {speeds}"
                  f"{', along the whole path' if 'path' in variants[-1] else ''}.{deeper}")
    yield from _recommendation(variants)


def _transient(results: Results) -> Iterator[Finding]:
    if not (variants := [found for _, found in results.variants("transient")]):
        return
    vibration = [math.hypot(*v["rms_vibration"]) for v in variants]
    detail = f"{_which(variants)}Vibration: {_compared([MICRON.text(x) for x in vibration])} rms."
    for surface in ("floor", "wall"):
        if all(v[surface] for v in variants):
            detail += (f" Ra of the {surface}: "
                       f"{_compared([MICRON.text(v[surface]['Ra']) for v in variants])}.")
    yield Finding("The cut as given",
                  _compared(["chatter" if v["chatter"] else "stable" for v in variants]), detail)


def _fields_and_loads(results: Results) -> Iterator[Finding]:
    def largest(points: list[Any], key: str) -> float:
        return float(max(math.hypot(*point[key]) for point in points))

    summary = results.summary
    if (points := summary.get("field", {}).get("points")) and largest(points, "B") > 0:
        yield Finding("Flux density", Unit("T").text(largest(points, "B")),
                      "The largest steady one at the listed points.")
    if points := summary.get("static", {}).get("points"):
        yield Finding("Static deflection", MICRON.text(largest(points, "displacement")),
                      "The largest at the listed points.")
    for harmonic in summary.get("induced", {}).get("harmonics", []):
        yield Finding("Joule loss", Unit("W").text(harmonic["joule_loss"]),
                      f"Induced at {HZ.text(harmonic['frequency'])}.")
    if history := summary.get("induced", {}).get("history"):
        yield Finding("Joule heat", Unit("J").text(history["joule_heat"]), "Induced in all.")
    if mr := summary.get("mr"):
        yield Finding("Least current", Unit("A").text(mr["least_current"]),
                      "No current up to max_current makes the cut stable."
                      if mr["least_current"] is None else "That makes the cut stable.")


def _designs(results: Results) -> Iterator[Finding]:
    if study := results.summary.get("study"):
        yield Finding("Designs", str(study["designs"]),
                      f"{study['failed']} failed, and {study['warned']} have warnings.")
        table = results.json("study.json")
        for k, path in enumerate(table["outputs"][:5]):
            values = [design["outputs"][k] for design in table["designs"] if design["outputs"]]
            if numbers := [value for value in values if type(value) in (int, float)]:
                unit = units.of_output(path, results.rigid)
                yield Finding(path, f"{unit.text(min(numbers))} to {unit.text(max(numbers))}",
                              f"Over the {len(numbers)} designs that have a value.")
    if search := results.summary.get("optimise"):
        unit = units.of_output(search["objective"], results.rigid)
        key_units = dict(zip(search["keys"], map(units.for_si, search["key_units"])))
        for best in search["optima"]:
            setting = "; ".join(f"{key} = {key_units[key].any_text(value)}"
                                for key, value in best["values"].items())
            if best["magnet_mass"]:
                setting += f"; {units.GRAM.text(best['magnet_mass'])} of magnets"
            yield Finding(search["objective"],
                          _compared([unit.text(search["as_given"]["value"]),
                                     unit.text(best["value"])]),
                          f"As given, and in {best['case']}: {setting}. At a tighter tolerance it "
                          f"is {unit.text(best['confirmed'])}.")
    for k, best in enumerate(results.summary.get("placement_map", {}).get("best", [])[:6]):
        center = ", ".join(units.figure(round(1000 * x, 2), 4) for x in best["center"])
        yield Finding(f"Damping gained in mode {k + 1}", PERCENT.text(best["added_damping_ratio"]),
                      f"At most, with the magnet's centre at {center} mm.")


def _errors(summary: Any) -> dict[str, float]:
    """Those of the answers shown. A summary of version 0.1 has those of its meshes alone."""
    known = summary.get("accuracy", {})
    field, damping, structure = (summary.get(key, {}).get("error_estimate")
                                 for key in ("field", "damping", "structure"))
    errors = {"frequencies": known.get("frequencies", structure),
              "field": None if damping else field,
              "added damping": known.get("added_damping"),
              "eddy damping": None if "coupled_modes" in summary and known else damping,
              "chatter-free depth": known.get("depth")}
    return {name: error for name, error in errors.items() if error}


def _accuracy(results: Results) -> Iterator[Finding]:
    summary = results.summary
    errors, known = _errors(summary), summary.get("accuracy", {})
    sentences = [f"The tolerance is {PERCENT.text(summary['tolerance'])}."]
    if errors:
        listed = ", ".join(f"{name} {PERCENT.text(error, 2)}" for name, error in errors.items())
        sentences.insert(0, f"Estimated numerical errors: {listed}.")
    sentences.append(f"No estimate for: {'; '.join(known.get('without_estimate') or ['inputs'])}.")
    limit_shown = "stability" in summary and \
        summary["stability"]["chatter_free_depth"] < results.case["stability"]["max_depth"]
    complete = errors and not (limit_shown and not known.get("depth"))
    yield Finding("Accuracy", PERCENT.text(max(errors.values()), 2) if complete else "no estimate",
                  " ".join(sentences))


def findings(results: Results) -> list[Finding]:
    return [finding for find in (_damping, _stability, _transient, _fields_and_loads, _designs,
                                 _accuracy) for finding in find(results)]
