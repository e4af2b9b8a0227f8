"""The command line of lenz-report."""
import argparse
import sys
from pathlib import Path

from .page import page
from .results import Results, UnreadableResults


def write_whole(file: Path, text: str) -> None:
    draft = file.with_name(f".{file.name}.draft")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="lenz-report", description="Write one self-contained HTML page about a run of lenz.",
        epilog="Exit status: 0 done, 2 bad input, 1 any other failure.")
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder of the results")
    parser.add_argument("--output", type=Path, metavar="FILE", help="default: DIR/report.html")
    options = parser.parse_args()
    file = options.output or options.folder / "report.html"
    try:
        results = Results(options.folder)
        text = page(results)
    except UnreadableResults as error:
        print(error, file=sys.stderr)
        return 2
    try:
        write_whole(file, text)
        if options.output is None:
            results.list_among_files(file.name)
    except OSError as error:
        print(f"lenz-report: cannot write {file}: {error.strerror}.", file=sys.stderr)
        return 1
    print(f"The report is {file}")
    return 0
