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


def rigid_plate(name, low, high, material, more=""):
    size, center = np.subtract(high, low).tolist(), (np.add(high, low) / 2).tolist()
    return (f"[[part]]\nname = '{name}'\nshape = 'plate'\nmodel = 'rigid'\nsize = {size}\n"
            f"center = {center}\nmaterial = '{material}'\n{more}\n")


@pytest.mark.parametrize("seed, ranks, n_walls", [(1, 1, 0), (2, 2, 0), (3, 5, 0), (4, 3, 1),
                                                  (5, 1, 2), (6, 2, 2)])
def test_petsc_finds_the_same_currents_in_any_plates(seed, ranks, n_walls, tmp_path):
    chance = random.Random(seed)
    x, y, z = chance.uniform(20, 45), chance.uniform(20, 45), chance.uniform(0.3, 6)

    def turned(*corner):
        return np.roll(corner, seed).tolist()

    turn = f"rotation = {{ axis = {turned(0, 0, 1)}, angle = '{0 if n_walls else 20} deg' }}"
    text = "length_unit = 'mm'\n[damping]\nfrequencies = [800]\n"
    text += rigid_plate("floor", turned(-x, -y, -z), turned(x, y, 0), "copper", turn)
    # The walls meet each other too, so that three plates share an edge.
    walls = [((x - 2, -y, 0), (x, y - 5, 30)), ((-x + 7, -y, 0), (x - 2, -y + 3, 20))]
    for k, (low, high) in enumerate(walls[:n_walls]):
        text += rigid_plate(k, turned(*low), turned(*high), "brass")
        text += f"[[joint]]\nparts = ['floor', '{k}']\n"
    text += "[[magnet]]\nshape = 'cuboid'\nsize = [12, 12, 12]\nremanence = 1.2\n"
    text += f"center = {turned(x - 12, chance.uniform(-5, 5), 9)}\ndirection = [1, 2, 3]\n"
    case, settings = tmp_path / "case.toml", ["tolerance=0.1", "output.vtk=false"]
    case.write_text(text)
    own = solve(case, tmp_path, *settings, ranks=ranks)["damping"]
    petsc = solve_by_petsc(case, tmp_path, settings, "-ksp_view", "mumps")["damping"]
    for found, expected in [(own["matrix"], petsc["matrix"]),
                            (own["sweep"][0]["damping"], petsc["sweep"][0]["damping"])]:
        scale = np.sqrt(np.diag(expected))
        assert np.abs(np.subtract(found, expected) / np.outer(scale, scale)).max() < 1e-6
