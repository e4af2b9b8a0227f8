#pragma once

#include "lenz/geometry/cell_mesh.h"

/// Where rays meet boxes and curved triangles.
namespace lenz::geometry {

/// How far a ray goes until it enters a box; infinite if it never does.
struct BoxEntry {
  Vec3 start;
  Eigen::Array3d per_length;

  BoxEntry(Vec3 start, const Vec3& direction)
      : start(std::move(start)),
        per_length((direction.array() == 0).select(1e300, 1 / direction.array())) {}

  double operator()(const Eigen::AlignedBox3d& box) const {
    const Eigen::Array3d low = (box.min() - start).array() * per_length;
    const Eigen::Array3d high = (box.max() - start).array() * per_length;
    const double first = std::max(0.0, low.min(high).maxCoeff());
    return first <= low.max(high).minCoeff() ? first : std::numeric_limits<double>::infinity();
  }
};

/// How far a ray goes until it leaves through the front of a triangle; infinite if it never does.
double ray_exit(const CellMesh& mesh, const Cell& triangle, const Vec3& start,
                const Vec3& direction);

/// How often a ray leaves through a curved triangle, less how often it enters. The ray runs along
/// the third of some right-handed axes. A ray that meets an edge passes through just one of its
/// triangles, and one that starts on a triangle starts behind it.
int ray_crossings(const CellMesh& mesh, const Cell& triangle, const Vec3& start, const Mat3& axes);

} // namespace lenz::geometry
