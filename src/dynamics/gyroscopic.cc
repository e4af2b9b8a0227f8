#include "lenz/dynamics/gyroscopic.h"

#include "lenz/core/quadrature.h"

namespace lenz::dynamics {

// A slice of polar inertia J that spins at Ω about a needs the moment J Ω (dθ/dt × a) to be tilted.
Matrix gyroscopic_matrix(const std::vector<model::Part>& parts, const model::Motions& motions) {
  const Quadrature rule = gauss_rule(4);
  Matrix G;
  for (int p = 0; p < count(parts); ++p) {
    const std::optional<model::Beam>& beam = parts[p].beam;
    if (!beam || !beam->rotates)
      continue;
    // The spindle turns clockwise seen from +z; a level bar does so seen from its start.
    const Mat3 axes = geometry::axes_along(beam->axis.z() > 1e-9 ? -beam->axis : beam->axis);
    const int n = 1 + static_cast<int>(motions.size() * beam->length / beam->bar_length);
    std::vector<model::PartPoint> points;
    Vector inertias(4 * n);
    for (int k = 0; k < 4 * n; ++k) {
      const int cell = k / 4;
      const double way = beam->length * (cell + rule.points[k % 4]) / n;
      inertias[k] = parts[p].material.density * 2 * beam->second_moment(way) * rule.weights[k % 4] *
                    beam->length / n;
      for (const Vec3& offset : {Vec3(Vec3::Zero()), Vec3(axes.col(0)), Vec3(axes.col(1))})
        points.push_back({p, beam->start + way * beam->axis + offset});
    }
    const Matrix u = motions.displacements(points);
    G.conservativeResizeLike(Matrix::Zero(u.cols(), u.cols()));
    for (int k = 0; k < 4 * n; ++k) {
      const auto rise = [&](int side) -> Vector {
        return (u.middleRows<3>(9 * k + 3 * side) - u.middleRows<3>(9 * k)).transpose() *
               axes.col(2);
      };
      const Matrix product = rise(2) * -rise(1).transpose();
      G += inertias[k] * (product - product.transpose());
    }
  }
  return G;
}

} // namespace lenz::dynamics
