"""Reads the files of a run."""
import contextlib
import csv
import json
import tomllib
import zlib
from pathlib import Path
from typing import Any, Iterator, Optional

import numpy as np

from .meshes import Array, Mesh, read_pvtu

SUMMARY_FORMAT = 1
WITHOUT = "_without_dampers"

Table = dict[str, Array]


class UnreadableResults(Exception):
    """Its text names the file and the cause."""


@contextlib.contextmanager
def reading(file: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UnreadableResults(f"{error.filename or file}: {error.strerror}.") from error
    except (ValueError, LookupError, SyntaxError, csv.Error, zlib.error) as error:
        raise UnreadableResults(f"{file}: this is not as lenz writes it: {error}.\n"
                                "Run the case again.") from error


class Results:
    """A file that the run did not write gives None."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        if not (folder / "summary.json").is_file():
            raise UnreadableResults(f"{folder}: there is no summary.json here.\n"
                                    'Name the folder of a "lenz run" that has finished.')
        self.summary: dict[str, Any] = self.json("summary.json")
        with reading(folder / "summary.json"):
            if not isinstance(self.summary, dict):
                raise ValueError("it holds no object")
            if self.summary["format"] > SUMMARY_FORMAT:
                raise UnreadableResults(
                    f"{folder / 'summary.json'}: this has format {self.summary['format']}, but "
                    f"this lenz-report reads up to {SUMMARY_FORMAT}.\nUse a newer one.")
        with reading(file := folder / "resolved_case.toml"):
            self.case_text = file.read_text(encoding="utf-8", errors="replace")
            self.case = tomllib.loads(self.case_text)

    @property
    def rigid(self) -> bool:
        """Whether the damping is that of shifts and turns, and not that of modes."""
        return all(part.get("model") == "rigid" for part in self.case.get("part", []))

    def variants(self, key: str) -> list[tuple[str, Any]]:
        """The suffix of its files and a key's value, without dampers if the run has that, and
        then as the case is."""
        both = [(WITHOUT, self.summary.get("without_dampers", {})), ("", self.summary)]
        return [(suffix, part[key]) for suffix, part in both if part.get(key)]

    def json(self, name: str) -> Any:
        with reading(file := self.folder / name):
            return json.loads(file.read_text(encoding="utf-8"))

    def rows(self, name: str) -> list[list[str]]:
        with reading(file := self.folder / name):
            with file.open(newline="", encoding="utf-8", errors="replace") as stream:
                rows = list(csv.reader(stream))
            for line, row in enumerate(rows, 1):
                if len(row) != len(rows[0]):
                    raise ValueError(f"row {line} has {len(row)} cells, not {len(rows[0])}")
            return rows

    def table(self, name: str) -> Optional[Table]:
        """The columns that have a unit, by their names without it. An empty cell is NaN."""
        if not (self.folder / name).exists():
            return None
        with reading(self.folder / name):
            return {column[0].rsplit(" [", 1)[0]:
                    np.array([float(cell or "nan") for cell in column[1:]])
                    for column in zip(*self.rows(name)) if column[0].endswith("]")}

    def mesh(self, name: str) -> Optional[Mesh]:
        file = self.folder / f"{name}.pvtu"
        with reading(file):
            return read_pvtu(file) if file.exists() else None

    def list_among_files(self, name: str) -> None:
        """Has the next run into this folder remove a file, which it would outdate."""
        manifest = self.folder / ".lenz-files"
        if manifest.exists() and name.encode() not in manifest.read_bytes().splitlines():
            with manifest.open("a") as stream:
                stream.write(name + "\n")
