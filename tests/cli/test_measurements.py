"""Measured data, from its files to the exports."""
import numpy as np
import pytest
import scipy.io
import scipy.signal
from conftest import lenz, solve

# Two masses, of which the heavy one has nearly all the damping. The light one is tapped.
M = np.diag([1.2, 0.4])
C = np.array([[2620, -20], [-20, 20]])
K = np.array([[3.6e7, -1.2e7], [-1.2e7, 1.2e7]])
CASE = """[[measured_frf]]
file = ["hit1.csv", "hit2.csv"]
direction = [1, 0, 0]
[[frf]]
body = "tool"
direction = [1, 0, 0]
[export]
"""


def write_taps(folder, rebound=0.0):
    """Integrate two blows by SciPy."""
    dynamics = -np.linalg.solve(M, np.hstack([K, C]))
    system = (np.vstack([np.eye(2, 4, 2), dynamics]), [[0], [0], [0], [1 / M[1, 1]]],
              dynamics[1:], [[1 / M[1, 1]]])
    t = np.arange(6000) * 1e-5
    for number, second in ((1, 0), (2, rebound)):
        force = 100 * (np.exp(-((t - 0.002) / 1.2e-4)**2)
                       + second * np.exp(-((t - 0.006) / 1.2e-4)**2))
        acceleration = scipy.signal.lsim(system, force, t)[1]
        np.savetxt(folder / f"hit{number}.csv", np.column_stack([t, force, acceleration])[::2],
                   delimiter=",", header="time [s],force [N],acceleration [m/s^2]", comments="")
    (folder / "case.toml").write_text(CASE)
    return folder / "case.toml"


def test_raw_taps_of_complex_modes_come_back_from_the_state_space_file(tmp_path):
    summary = solve(write_taps(tmp_path), tmp_path / "out")
    assert summary["warnings"] == [] and summary["measured"]["frf"][0]["hits"] == 2
    model = scipy.io.loadmat(tmp_path / "out" / "export" / "state_space.mat")
    a, b, c = model["A"], model["B"], model["C"]
    for s in 2j * np.pi * np.array([100, 550, 900, 1100]):
        exact = np.linalg.inv(s * s * M + s * C + K)[1, 1]
        found = c[0] @ np.linalg.solve(s * np.eye(len(a)) - a, b[:, 0])
        assert found == pytest.approx(exact, rel=0.01, abs=0)
    again = solve(tmp_path / "out" / "resolved_case.toml", tmp_path / "again")
    assert again["measured"] == summary["measured"]


def test_a_double_hit_is_named_once_on_two_ranks(tmp_path):
    done = lenz("check", write_taps(tmp_path, rebound=0.4), ranks=2)
    assert done.returncode == 0 and "1 hit, " in done.stdout
    assert done.stderr.count("double hit") == 1 and "hit2.csv:2: hit 2 of 2" in done.stderr
