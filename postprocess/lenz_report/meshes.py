"""The VTK files as lenz writes them, and the surfaces of their meshes."""
import base64
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_BLOCK_HEADER = 24  # characters: four 32-bit sizes in base 64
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
    """The outer faces of a mesh, with all of its points and their values. A solid may repeat its
    points, and a surface does not."""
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


def _values(array: ElementTree.Element, root: ElementTree.Element) -> Array:
    """A row for each point. deal.II compresses one block, or writes text if it has no zlib, and
    release 0.1 wrote the plain bytes after their count."""
    little = root.get("byte_order") == "LittleEndian"
    kind = np.dtype(array.attrib["type"].lower()).newbyteorder("<" if little else ">")
    text = (array.text or "").strip()
    if array.get("format") != "binary":
        values = np.array(text.split(), dtype=kind)
    elif root.get("compressor"):
        values = np.frombuffer(zlib.decompress(base64.b64decode(text[_BLOCK_HEADER:])), kind)
    else:
        values = np.frombuffer(base64.b64decode(text)[8:], kind)
    return values.reshape(-1, int(array.get("NumberOfComponents", 1)))


def _read_piece(file: Path) -> tuple[Mesh, bool]:
    """With all faces of all cells, and whether those are solid."""
    root = ElementTree.parse(file).getroot()
    arrays = {array.attrib["Name"]: _values(array, root)
              for array in root.iterfind(".//PointData/DataArray")}
    points = _values(root.findall(".//Points/DataArray")[0], root).astype(float)
    if len(points) == 0:
        return Mesh(points, np.zeros((0, 4), dtype=int), arrays), False
    lists = {array.get("Name"): _values(array, root).ravel()
             for array in root.iterfind(".//Cells/DataArray")}
    corners, ends, types = lists["connectivity"], lists["offsets"], lists["types"]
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


def _welded(mesh: Mesh) -> Mesh:
    """With one point for all copies of it, and without the cells that hold a lone point."""
    table = np.column_stack([mesh.points, *mesh.arrays.values()])
    rows = table.view(f"V{table.itemsize * table.shape[1]}").ravel()
    _, kept, numbers = np.unique(rows, return_index=True, return_inverse=True)
    faces = numbers[mesh.faces]
    return Mesh(mesh.points[kept], faces[faces[:, 0] != faces[:, 2]],
                {name: values[kept] for name, values in mesh.arrays.items()})


def read_pvtu(file: Path) -> Mesh:
    pieces, solid = zip(*(_read_piece(file.parent / piece.attrib["Source"])
                          for piece in ElementTree.parse(file).iter("Piece")))
    firsts = np.cumsum([0, *(len(piece.points) for piece in pieces)])
    points = np.concatenate([piece.points for piece in pieces])
    faces = np.concatenate([piece.faces + first for piece, first in zip(pieces, firsts)])
    filled = [piece for piece in pieces if len(piece.points) > 0] or pieces[:1]
    arrays = {name: np.concatenate([piece.arrays[name] for piece in filled]).astype(float)
              for name in filled[0].arrays}
    if not any(solid):
        return _welded(Mesh(points, faces, arrays))
    corners = points[faces]
    triangle = (faces[:, 2] == faces[:, 3])[:, None]
    outer = _single(np.where(triangle, corners[:, :3].mean(1), corners.mean(1)))
    return Mesh(points, faces[outer], arrays)
