#pragma once

#include "lenz/geometry/cell_mesh.h"

namespace lenz::geometry {

/// How often a ray leaves through a curved triangle, less how often it enters. The ray runs along
/// the third of some right-handed axes. A ray that meets an edge passes through just one of its
/// triangles, and one that starts on a triangle starts behind it.
int ray_crossings(const CellMesh& mesh, const Cell& triangle, const Vec3& start, const Mat3& axes);

} // namespace lenz::geometry
