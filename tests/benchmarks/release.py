"""The examples of release 0.1, run by that release and by this build."""
import os
import subprocess
import tempfile
from pathlib import Path

from measure import BUILD, ROOT, lenz, note, report

RELEASE = "dc1839d"
# A search costs the same for each design, so a few stand for it.
SHORTER = {"[optimise]": "optimise.evaluations=6"}


def built_release():
    """Its source, and its program. LENZ_RELEASE may name one that is built already."""
    source = BUILD / "release-0.1"
    if not source.exists():
        source.mkdir()
        archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], check=True,
                                 stdout=subprocess.PIPE).stdout
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
    if "LENZ_RELEASE" in os.environ:
        return source, Path(os.environ["LENZ_RELEASE"])
    subprocess.run(["bash", "-c", "source scripts/common.sh && build_targets lenz"], cwd=source,
                   check=True, stdout=subprocess.DEVNULL)
    return source, source / "build" / "lenz"


def fastest(case, settings, program):
    """Of three runs, unless the first takes over five seconds."""
    runs = []
    while not runs or (len(runs) < 3 and runs[0].seconds < 5):
        with tempfile.TemporaryDirectory(dir=".") as output:
            runs.append(lenz(case, *settings, vtk=True, program=program, output=output))
    return min(runs, key=lambda run: run.seconds)


def examples(names):
    """each example on one rank, with its pictures, beside release 0.1"""
    source, program = built_release()
    for case in sorted((source / "params").glob("*.toml")):
        if names and case.stem not in names:
            continue
        settings = [setting for key, setting in SHORTER.items() if key in case.read_text()]
        old, new = (fastest(case, settings, which) for which in (program, BUILD / "lenz"))
        note(f"{case.stem}: {old}; now {new}")
        report("  time", new.seconds / old.seconds, at_most=1.3)
        report("  memory", new.memory / old.memory, at_most=1.3)
