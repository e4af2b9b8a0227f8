"""The VTK files as lenz writes them, and the surfaces of their meshes."""
import base64
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

QUADRILATERAL = 9
_CURVED = [(0, 1, 2, 4, 5, 6), (0, 1, 3, 4, 8, 7), (1, 2, 3, 5, 9, 8), (2, 0, 3, 6, 7, 9)]
# The faces of each of VTK's kinds of cell. A triangle repeats its last corner.
FACES = {
    QUADRILATERAL: [(0, 1, 2, 3)],
    10: [(a, b, c, c) for a, b, c, *_ in _CURVED],
    12: [(0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)],
    24: [face for a, b, c, ab, bc, ca in _CURVED for face in
         ((a, ab, ca, ca), (b, bc, ab, ab), (c, ca, bc, bc), (ab, bc, ca, ca))]}


@dataclass
class Mesh:
    """The outer faces of a mesh, with all of its points and their values."""
    points: Array
    faces: Array  # four points for each, anticlockwise from outside
    arrays: dict[str, Array]

    def normals(self) -> Array:
        return unit_vectors(area_vectors(self.points[self.faces]))

    def triangles(self) -> Array:
        second = self.faces[self.faces[:, 2] != self.faces[:, 3]]
        return np.concatenate([self.faces[:, :3], second[:, [0, 2, 3]]])

    def outline(self, towards: Array) -> Array:
        """Pairs of positions: the edge of what is seen from a direction."""
        front = self.faces[self.normals() @ towards > 1e-3]
        edges = self.points[np.stack([front, np.roll(front, 1, axis=1)], axis=2).reshape(-1, 2)]
        return np.asarray(edges[_single(edges.mean(axis=1))])


def area_vectors(corners: Array) -> Array:
    return np.asarray(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2)


def unit_vectors(vectors: Array) -> Array:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300))


def _single(positions: Array) -> Array:
    """Which positions occur once. Cells and ranks repeat their points, so numbers do not tell."""
    if len(positions) == 0:
        return np.zeros(0, dtype=bool)
    step = 2.1e-5 * max(float(np.ptp(positions, axis=0).max()), 1e-9)
    keys = ((positions - positions.min(axis=0)) / step + 0.37).astype(np.int64)
    _, inverse, counts = np.unique(keys @ [1, 1 << 20, 1 << 40], return_inverse=True,
                                   return_counts=True)
    return np.asarray(counts[inverse] == 1)


def _read_piece(file: Path) -> tuple[Mesh, bool]:
    """With all faces of all cells, and whether those are solid."""
    root = ElementTree.parse(file).getroot()
    little = root.get("byte_order") == "LittleEndian"
    arrays = {}
    for array in root.iter("DataArray"):
        kind = np.dtype(array.attrib["type"].lower()).newbyteorder("<" if little else ">")
        values = np.frombuffer(base64.b64decode(array.text or "")[8:], kind)
        arrays[array.attrib["Name"]] = values.reshape(-1, int(array.attrib["NumberOfComponents"]))
    points = arrays.pop("position").astype(float)
    corners, ends, types = (arrays.pop(key).ravel() for key in ("connectivity", "offsets", "types"))
    faces = [np.zeros((0, 4), dtype=int)]
    for cell_type in np.unique(types):
        local = np.array(FACES[cell_type])
        cells = corners[ends[types == cell_type, None] + np.arange(-local.max() - 1, 0)]
        found = cells[:, local].reshape(-1, 4)
        if cell_type != QUADRILATERAL:
            middles = np.repeat(points[cells].mean(axis=1), len(local), axis=0)
            inward = np.einsum("fd,fd->f", area_vectors(points[found]),
                               points[found].mean(axis=1) - middles) < 0
            found[inward, :2] = found[inward, 1::-1]
            found[inward, 2:] = found[inward, :1:-1]
        faces.append(found)
    return Mesh(points, np.concatenate(faces), arrays), bool((types != QUADRILATERAL).any())


def read_pvtu(file: Path) -> Mesh:
    pieces, solid = zip(*(_read_piece(file.parent / piece.attrib["Source"])
                          for piece in ElementTree.parse(file).iter("Piece")))
    firsts = np.cumsum([0, *(len(piece.points) for piece in pieces)])
    points = np.concatenate([piece.points for piece in pieces])
    faces = np.concatenate([piece.faces + first for piece, first in zip(pieces, firsts)])
    if any(solid):
        corners = points[faces]
        triangle = (faces[:, 2] == faces[:, 3])[:, None]
        faces = faces[_single(np.where(triangle, corners[:, :3].mean(1), corners.mean(1)))]
    filled = [piece for piece in pieces if len(piece.points) > 0] or pieces[:1]
    return Mesh(points, faces, {name: np.concatenate([piece.arrays[name] for piece in filled])
                                .astype(float) for name in filled[0].arrays})
