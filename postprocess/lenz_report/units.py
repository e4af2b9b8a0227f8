"""Engineering units for SI values."""
import math
from dataclasses import dataclass
from typing import Optional


@dataclass(frozen=True)
class Unit:
    name: str = ""
    per_si: float = 1

    def label(self, quantity: str) -> str:
        return f"{quantity} [{self.name}]" if self.name else quantity

    def text(self, value: Optional[float], digits: int = 3) -> str:
        if value is None:
            return "none"
        space = "" if self.name in ("", "%") else "\N{NO-BREAK SPACE}"
        return figure(value * self.per_si, digits) + space + self.name

    def any_text(self, value: object, digits: int = 4) -> str:
        """Of a number, a vector or a word."""
        if isinstance(value, list):
            return ", ".join([*(figure(self.per_si * x, digits) for x in value[:-1]),
                              self.text(value[-1], digits)])
        if isinstance(value, (int, float)) and not isinstance(value, bool):
            return self.text(value, digits)
        return "none" if value is None else str(value)


def figure(value: float, digits: int = 3) -> str:
    """Without an exponent up to a million."""
    return f"{value:.0f}" if 10 ** digits <= abs(value) + 0.5 < 1e6 else f"{value + 0:.{digits}g}"


MM = Unit("mm", 1e3)
MICRON = Unit("µm", 1e6)
MS = Unit("ms", 1e3)
HZ = Unit("Hz")
RPM = Unit("rpm")
PERCENT = Unit("%", 100)
GRAM = Unit("g", 1e3)
NEWTON = Unit("N")
STIFFNESS = Unit("N/mm", 1e-3)
DAMPING = Unit("N s/m")
COMPLIANCE = Unit("µm/N", 1e6)
REMOVAL_RATE = Unit("cm³/min", 6e7)
FEED = Unit("mm/min", 6e4)

_FOR_SI = {"m": MM, "kg": GRAM, "N/m": STIFFNESS, "Pa": Unit("N/mm²", 1e-6),
           "S/m": Unit("MS/m", 1e-6), "m^2": Unit("mm²", 1e6), "A/m": Unit("kA/m", 1e-3),
           "rad": Unit("deg", 180 / math.pi), "rad/s": Unit("rpm", 30 / math.pi)}

# The summary gives no units. A key's follows from its whole name, or else from the first of these
# parts that its name holds.
_FOR_NAMES = {"from": HZ, "to": HZ, "phase": _FOR_SI["rad"], "shear": _FOR_SI["Pa"],
              "edge": STIFFNESS}
_FOR_OUTPUTS = [
    (("_factor", "C0", "unknowns"), Unit()),
    (("_ratio", "error_estimate", "damping_error", "limit_error", "fraction", "misfit", "closure",
      "share", "tolerance"), PERCENT),
    (("frequency",), HZ), (("_rpm",), RPM), (("removal_rate",), REMOVAL_RATE),
    (("feed_rate",), FEED),
    (("compliance", "lowest_real"), COMPLIANCE), (("stiffness",), STIFFNESS),
    (("damping", "matrix"), DAMPING),
    (("depth", "distance", "position", "center", "length", "thickness"), MM),
    (("displacement", "vibration", "Ra", "Rz", "location_error", "form_error"), MICRON),
    (("force",), NEWTON), (("mass",), GRAM), (("B", "flux_density"), Unit("T")),
    (("current",), Unit("A")), (("joule_loss",), Unit("W")), (("joule_heat",), Unit("J")),
    (("impulse",), Unit("N s")), (("time",), Unit("s")), (("memory",), Unit("MB", 1e-6))]


def for_si(name: str) -> Unit:
    return _FOR_SI.get(name, Unit(name))


def of_damping(stiffness: bool, rigid: bool, *coordinates: int) -> Unit:
    """Of an entry of the eddy currents' damping or stiffness."""
    if not rigid:
        return Unit("1/s²" if stiffness else "1/s")
    force, motion = (k % 6 >= 3 for k in coordinates)
    if not force and not motion:
        return STIFFNESS if stiffness else DAMPING
    return Unit(f"{'N m' if force else 'N'}{'' if stiffness else ' s'}/{'rad' if motion else 'm'}")


def of_output(path: str, rigid: bool) -> Unit:
    """Of a path in the summary."""
    words = path.split(".")
    if words[0] == "accuracy":
        return PERCENT
    if words[0] == "damping" and len(words) > 3 and (words[-2] + words[-1]).isdigit():
        return of_damping("stiffness" in words, rigid, int(words[-2]), int(words[-1]))
    last = next((word for word in reversed(words) if not word.isdigit() and
                 word not in ("real", "imaginary", "mean", "first", "second")), "")
    fitting = (unit for parts, unit in _FOR_OUTPUTS if any(part in last for part in parts))
    return _FOR_NAMES.get(last, next(fitting, Unit()))
