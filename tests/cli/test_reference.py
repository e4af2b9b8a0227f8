"""The cases in tests/reference, against answers computed by the method that each file states."""
import json

import pytest
from conftest import REFERENCE, lenz, look_up, solve


@pytest.mark.parametrize("case", sorted(REFERENCE.glob("*.toml")), ids=lambda case: case.stem)
def test_reference_case_holds_at_default_settings(case, ranks, tmp_path):
    summary = solve(case, tmp_path, "output.vtk=false", ranks=ranks)
    assert summary["warnings"] == []
    for expected in json.loads(case.with_suffix(".json").read_text())["expected"]:
        value = expected["value"]
        if "tolerance" in expected:
            value = pytest.approx(value, rel=expected["tolerance"])
        assert look_up(summary, expected["path"]) == value, expected["path"]
        if expected["path"].startswith("damping."):
            error = abs(look_up(summary, expected["path"]) / expected["value"] - 1)
            assert summary["damping"]["error_estimate"] >= error / 2, expected["path"]


@pytest.mark.parametrize("name", ["tube_modes", "cantilever_solid"])
def test_slepc_finds_the_same_modes(name, tmp_path):
    case = REFERENCE / f"{name}.toml"
    own = solve(case, tmp_path, "tolerance=0.1", "modes.count=15")["modes"]
    done = lenz("run", case, "--output", tmp_path, "--set", "tolerance=0.1", "--set",
                "modes.count=15", "--", "-eps_type", "krylovschur", "-eps_converged_reason")
    assert "Linear eigensolve converged" in done.stdout
    slepc = json.loads((tmp_path / "summary.json").read_text())["modes"]
    assert [m["frequency"] for m in own] == pytest.approx([m["frequency"] for m in slepc], rel=1e-7)
