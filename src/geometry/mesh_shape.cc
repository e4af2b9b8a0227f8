#include "lenz/geometry/mesh_shape.h"

#include "lenz/geometry/refinement.h"

#include <algorithm>

namespace lenz::geometry {

Moments cone_moments(const CellMesh& boundary, const Cell& triangle, const Vec3& apex) {
  const ReferenceCell& rule = triangle.reference();
  Moments sum;
  for (int q = 0; q < count(rule.points); ++q) {
    const CellPoint here = boundary.at(triangle, rule.points[q]);
    const Vec3 r = here.position - apex;
    const double flux = rule.weights[q] * r.dot(here.area());
    sum += {flux / 3, flux / 4 * r, -flux / 5 * cross_matrix(r) * cross_matrix(r)};
  }
  return sum;
}

MeshShape::MeshShape(Share own, const Communicator& comm)
    : comm_(comm), thicknesses_(std::move(own.thicknesses)), walls_(std::move(own.walls)),
      cells_(std::move(own.cells)), n_cells_(static_cast<int>(comm.sum(count(cells_.cells)))),
      tetrahedral_(!comm.any(!cells_.all_of(CellKind::tetrahedron))),
      bounds_(merged(own.boundary.bounds(), comm)), boundary_(std::move(own.boundary), comm),
      edges_(std::move(own.edges), comm), n_pieces_(own.n_pieces) {
  // The cones have their apex near the solid, since they cancel.
  const Matrix total = boundary_.total([&](const CellMesh& boundary) {
    Moments sum;
    for (const Cell& triangle : boundary.cells)
      sum += cone_moments(boundary, triangle, bounds_.center());
    Matrix columns(3, 5);
    columns << sum.inertia, sum.first, Vec3(sum.volume, boundary.measure(), 0);
    return columns;
  });
  moments_ = {total(0, 4), total.col(3), total.leftCols<3>()};
  thickness_ = is_surface() ? *std::min_element(thicknesses_.begin(), thicknesses_.end())
                            : 2 * volume() / total(1, 4);
}

CellMesh MeshShape::tetrahedra() const {
  return is_surface() ? walls_.tetrahedra(1) : tetrahedral_ ? cells_ : simplices(cells_);
}

Moments MeshShape::moments(const Vec3& about) const {
  const Vec3 way = bounds_.center() - about;
  const Mat3 shift = cross_matrix(way);
  const Mat3 first = cross_matrix(moments_.first);
  return {volume(), moments_.first + volume() * way,
          moments_.inertia - volume() * shift * shift - shift * first - first * shift};
}

std::array<Vec3, 2> MeshShape::wall_at(const Vec3& position) const {
  const PagedTree::Hit hit = boundary_.nearest(position);
  const Vec3 normal = hit.normal();
  Vec3 point = position;
  if (hit.distance < 1e-3 * thickness_ || !contains(position)) {
    const Vec3 within = 0.999 * hit.coordinates + 0.001 * reference_cell(CellKind::triangle).center;
    point = hit.at(within).position - 1e-3 * thickness_ * normal;
  }
  std::array<Vec3, 2> ends{point - thickness_ * normal, point};
  double shortest = std::numeric_limits<double>::infinity();
  const auto try_along = [&](const Vec3& direction) {
    const double behind = boundary_.exit_along(point, -direction);
    const double ahead = boundary_.exit_along(point, direction);
    if (behind + ahead < 0.999 * shortest) {
      shortest = behind + ahead;
      ends = {point - behind * direction, point + ahead * direction};
    }
  };
  try_along(normal);
  // Near a wall's rim, the nearest face is not one of its two sides.
  if (shortest > 1.5 * thickness_) {
    for (int k = 0; k < 4; ++k) {
      const Vec3 aside = Eigen::AngleAxisd(k * pi / 4, normal) * normal.unitOrthogonal();
      if (const double way = boundary_.exit_along(point, aside); way < shortest)
        try_along(boundary_.nearest(point + way * aside).normal());
    }
  }
  return ends;
}

} // namespace lenz::geometry
