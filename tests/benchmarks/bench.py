"""Runs lenz and its peers in turn, at equal accuracy and on equal cores."""
import argparse
import contextlib
import tempfile

import against_peers
import scaling
import thin_floor

BENCHMARKS = {
    "eddy": against_peers.eddy_currents, "modes": against_peers.modes,
    "lobes": against_peers.lobes, "kernels": against_peers.kernels,
    "floor": thin_floor.whole_run, "study": thin_floor.study,
    "growth": scaling.growth, "large": scaling.large_field, "mpi": scaling.ranks,
    "file": scaling.mesh_file}


def main():
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(BENCHMARKS)}; default: all")
    parser.add_argument("--layouts", type=int, default=1000, help="of the study; default: 1000")
    options = parser.parse_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {unknown.pop()}")
    for name in options.names or BENCHMARKS:
        print(f"\n{name}: {BENCHMARKS[name].__doc__}", flush=True)
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            BENCHMARKS[name](*([options.layouts] if name == "study" else []))


if __name__ == "__main__":
    main()
