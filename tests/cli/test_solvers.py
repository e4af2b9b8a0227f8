"""lenz's own solvers against PETSc's and SLEPc's, which their options select."""
import json
import random

import numpy as np
import pytest
from conftest import REFERENCE, lenz, solve


def solve_by_petsc(case, folder, settings, options, sign):
    overrides = [word for setting in settings for word in ("--set", setting)]
    done = lenz("run", case, "--output", folder, *overrides, "--", *options.split())
    assert sign in done.stdout, done.stderr
    return json.loads((folder / "summary.json").read_text())


def frequencies(summary):
    return [mode["frequency"] for mode in summary["modes"]]


@pytest.mark.parametrize("name, ranks", [("tube_modes", 2), ("cantilever_solid", 3)])
def test_slepc_finds_the_same_modes(name, ranks, tmp_path):
    case, settings = REFERENCE / f"{name}.toml", ["tolerance=0.1", "modes.count=15"]
    own = solve(case, tmp_path, *settings, ranks=ranks)
    slepc = solve_by_petsc(case, tmp_path, settings, "-eps_type krylovschur -eps_converged_reason",
                           "Linear eigensolve converged")
    assert frequencies(own) == pytest.approx(frequencies(slepc), rel=1e-7)


@pytest.mark.parametrize("seed, ranks, joined", [(1, 1, False), (2, 2, False), (3, 5, False),
                                                 (4, 3, True)])
def test_petsc_finds_the_same_currents_in_any_plate(seed, ranks, joined, tmp_path):
    chance = random.Random(seed)
    size = [chance.uniform(20, 90) for _ in range(3)]
    size[seed % 3] = chance.uniform(0.3, 6)
    center = [chance.uniform(-10, 10) for _ in range(3)]
    center[seed % 3] = size[seed % 3] / 2 + 9
    turn = f"{{ axis = {np.eye(3)[seed % 3].tolist()}, angle = '{0 if joined else 20} deg' }}"
    plate = f"shape = 'plate'\nmodel = 'rigid'\nsize = {size}\nrotation = {turn}\n"
    text = f"length_unit = 'mm'\n[damping]\nfrequencies = [800]\n[[part]]\nname = 'a'\n{plate}"
    text += "material = 'copper'\n[[magnet]]\nshape = 'cuboid'\nsize = [12, 12, 12]\n"
    text += f"center = {center}\nremanence = 1.2\ndirection = [1, 2, 3]\n"
    if joined:
        beside = (size[0] * np.eye(3)[0]).tolist()
        text += f"[[part]]\nname = 'b'\n{plate}material = 'brass'\ncenter = {beside}\n"
        text += "[[joint]]\nparts = ['a', 'b']\n"
    case, settings = tmp_path / "case.toml", ["tolerance=0.1", "output.vtk=false"]
    case.write_text(text)
    own = solve(case, tmp_path, *settings, ranks=ranks)["damping"]
    petsc = solve_by_petsc(case, tmp_path, settings, "-ksp_view", "mumps")["damping"]
    for found, expected in [(own["matrix"], petsc["matrix"]),
                            (own["sweep"][0]["damping"], petsc["sweep"][0]["damping"])]:
        scale = np.sqrt(np.diag(expected))
        assert np.abs(np.subtract(found, expected) / np.outer(scale, scale)).max() < 1e-6
