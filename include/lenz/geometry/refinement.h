#pragma once

#include "lenz/geometry/cell_mesh.h"

/// Finer meshes of the same curved shape. Cells keep their regions and their orientation, and meet
/// face to face as before.
namespace lenz::geometry {

/// Triangles or tetrahedra between the same corners.
CellMesh simplices(const CellMesh& mesh);

/// Halves every edge of a mesh of triangles, quadrilaterals or hexahedra.
CellMesh halved(const CellMesh& mesh);

/// The diameter that a cell may have, given its middle and the index of the cell it comes from.
using SizeLimit = std::function<double(const Vec3& middle, int origin)>;

/// Splits triangles or tetrahedra across their longest edges until all are within a limit, and
/// their neighbours as far as they must follow. Stops early once there are over `max_cells`.
CellMesh bisected(const CellMesh& mesh, const SizeLimit& limit, int max_cells = 2'000'000);

/// The same with the flagged cells made about a third smaller.
CellMesh bisected(const CellMesh& mesh, const std::vector<bool>& flags);

/// Flags the largest errors, which make up a `share` of their sum.
std::vector<bool> largest_errors(const Vector& errors, double share);

} // namespace lenz::geometry
