"""Seeded random walls, floors and paths, and a check of the cut that lenz recommends for them.

The check leans on none of the searches. It solves the modes at many evenly spaced places, with the
stock of the depth that it tries, takes only those places' own limits, and simulates the whole pass
at the speed and at both ends of its margin.
`solve(text, *settings)` returns the summary of a case.
"""
import json
import math
import random
from dataclasses import dataclass

PLACES = 13
SPEED_FACTORS = (0.98, 0.99, 1, 1.01, 1.02)
MAX_DEPTH, MIN_DEPTH = 4, 0.02  # [mm]


@dataclass
class Cut:
    text: str  # without the depth, the path and the analyses
    corners: list
    top: float
    width: float
    deepest: float  # that the material allows
    speeds: list

    def at(self, depth):
        return self.text + f"axial_depth = {depth}\n" \
            f"path = {[[x, y, self.top - depth] for x, y in self.corners]}\n"


def _wall(rng, diameter):
    length, thickness, height = rng.uniform(60, 120), rng.uniform(2, 4), rng.uniform(35, 70)
    width = rng.uniform(0.2, 0.6)
    faces = rng.choice([["z-min"], ["z-min"], ["z-min", "x-min"], ["x-min", "x-max"]])
    side = thickness / 2 + diameter / 2 - width
    magnet = [rng.uniform(-0.3, 0.3) * length, -thickness / 2 - 6, height / 4], [0, 1, 0]
    return ([length, thickness, height], faces, magnet, width, MAX_DEPTH,
            [[-length / 2 - 4, side], [length / 2 + 2, side]])


def _floor(rng, diameter):
    length, breadth, thickness = rng.uniform(70, 130), rng.uniform(50, 90), rng.uniform(2, 4)
    faces = rng.choice([["x-min", "x-max"], ["x-min", "x-max", "y-min", "y-max"], ["y-min"]])
    x, y = length / 2 - diameter, breadth / 2 - diameter
    corners = [[-x, rng.uniform(-y, y)], [x, rng.uniform(-y, y)]]
    if rng.random() < 0.5:
        corners.append([x, -math.copysign(y, corners[1][1])])
    magnet = [rng.uniform(-x, x) / 2, 0, -thickness / 2 - 6], [0, 0, 1]
    return ([length, breadth, thickness], faces, magnet, rng.uniform(0.1, 0.5) * diameter,
            thickness / 2, corners)


def random_cut(seed):
    rng = random.Random(seed)
    diameter, floor = rng.choice([8, 10, 12]), seed % 2 == 1
    size, faces, (center, direction), width, deepest, corners = \
        (_floor if floor else _wall)(rng, diameter)
    up = rng.random() < 0.3
    if up and not floor:
        corners.reverse()

    def edge():
        return f"corner_radius = {rng.choice([0.4, 1])}" if floor else \
            f'helix_angle = "{rng.choice([0, 30])} deg"'

    text = f"""length_unit = "mm"
tolerance = 0.05
output = {{ vtk = false }}
support = [{", ".join(f'{{ type = "clamped", face = "{face}" }}' for face in faces)}]
[[part]]
shape = "plate"
size = {size}
material = "{rng.choice(["6061-T6", "7075-T6"])}"
damping_ratio = {rng.uniform(0.005, 0.03)}
[tool]
diameter = {diameter}
teeth = {rng.choice([2, 3, 4])}
{edge()}
tangential_coefficient = "800 N/mm^2"
radial_coefficient = "240 N/mm^2"
"""
    if rng.random() < 0.3:
        text += f'[[magnet]]\nshape = "cuboid"\nsize = [10, 10, 10]\ncenter = {center}\n' \
            f"remanence = 1.3\ndirection = {direction}\n"
    text += f'[cut]\ndirection = "{"up" if up else "down"}"\nradial_depth = {width}\n' \
        f"feed_per_tooth = {rng.uniform(0.06, 0.12)}\n"
    slowest = rng.uniform(9000, 18000)
    return Cut(text, corners, size[2] / 2, width, deepest,
               [round(slowest * (1 + 0.09 * k)) for k in range(5)])


def _stability(speeds, more=""):
    return f"[stability]\nspindle_speeds = {json.dumps([f'{rpm} rpm' for rpm in speeds])}\n{more}"


def _fault_in_time(done, depth, width):
    if done["chatter"]:
        return "its transient chatters"
    if 1e3 * math.hypot(*done["rms_vibration"]) > min(0.05, depth / 3, width / 3):
        return "it vibrates too much"
    for surface, stock in (("floor", depth), ("wall", width)):
        if done[surface] and 1e3 * abs(done[surface]["location_error"]) > min(0.1, stock / 2):
            return f"its {surface} is out of place"
    return None


def fault_of(solve, cut, rpm, depth, n_modes):
    """Why a cut fails the check; None if it passes."""
    if depth > min(MAX_DEPTH, cut.deepest) * (1 + 1e-6):
        return "it leaves the material"

    def case(factor):
        return cut.at(depth) + f'spindle_speed = "{factor * rpm} rpm"\n' \
            f"[modes]\ncount = {n_modes}\n"

    # Three of the places rule out most cuts more cheaply than all.
    for n in (3, PLACES):
        lobes = solve(case(1) + _stability([rpm * factor for factor in SPEED_FACTORS],
                                           f"positions = {n}\nmax_depth = {depth}\n"
                                           "recommend = false\n"))["stability"]
        if any(point["critical_depth"] is not None for place in lobes["path"][:n]
               for point in place["points"]):
            return "its lobes chatter"
    faults = (_fault_in_time(solve(case(factor) + "[transient]\n")["transient"], depth, cut.width)
              for factor in SPEED_FACTORS[::2])
    return next(filter(None, faults), None)


def judge(solve, seed):
    """The advice for one random cut; its fault, if any; and a cut that passes the check although
    it removes twice as much, if there is one."""
    cut = random_cut(seed)
    summary = solve(cut.at(0.3) + _stability(cut.speeds, f"max_depth = {MAX_DEPTH}\n"))
    best, n_modes = summary["stability"]["recommended"], len(summary["modes"])
    rate = 1e3 * best["depth"] * best["spindle_speed_rpm"] if best else 0
    fault = best and fault_of(solve, cut, best["spindle_speed_rpm"], 1e3 * best["depth"], n_modes)
    doubled = ((rpm, 2 * max(rate / rpm, MIN_DEPTH)) for rpm in cut.speeds)
    better = next((trial for trial in doubled if not fault_of(solve, cut, *trial, n_modes)), None)
    return best, fault, better
