#pragma once

#include "lenz/geometry/cell_tree.h"

/// Where rays meet closed surfaces of curved triangles that face outwards.
namespace lenz::geometry {

/// Whether a point lies within, or on, any of them.
bool encloses(const CellTree& boundary, const Vec3& point);

/// How far a ray goes until it leaves through one; infinite if it never does.
double exit_along(const CellTree& boundary, const Vec3& start, const Vec3& direction);

} // namespace lenz::geometry
