#include "lenz/core/quadrature.h"
#include "shell_kinematics.h"

namespace lenz::structure {
namespace {

using Strains = std::vector<ShellRows<5>>;

/// A strain is only linear along a direction that it differentiates.
Strains in_quadrilateral(const ShellCell& cell, double z) {
  static const Vector two = gauss_rule(2).points;
  static const Vector three = gauss_rule(3).points;
  static const Matrix linear = lagrange_values(two, three);
  const auto tied = [&](double r, double s) { return Kinematics(cell, {r, s, 0}, z).strains(); };
  Strains strains(9, ShellRows<5>::Zero());
  for (int a = 0; a < 2; ++a) {
    for (int b = 0; b < 3; ++b) {
      const ShellRows<5> along_r = tied(two[a], three[b]);
      const ShellRows<5> along_s = tied(three[b], two[a]);
      for (int q = 0; q < 3; ++q)
        for (const int k : {0, 3}) {
          strains[q + 3 * b].row(k) += linear(q, a) * along_r.row(k);
          strains[b + 3 * q].row(k + 1) += linear(q, a) * along_s.row(k + 1);
        }
    }
    for (int b = 0; b < 2; ++b) {
      const ShellRows<1> shear = tied(two[a], two[b]).row(2);
      for (int q = 0; q < 9; ++q)
        strains[q].row(2) += linear(q % 3, a) * linear(q / 3, b) * shear;
    }
  }
  return strains;
}

/// The strains in the surface are linear, and the shear is in Nédélec's space of the second order.
/// Both keep their means, and their components along each edge at its two Gauss points.
class TriangleTying {
public:
  static constexpr int n_strains = 5;
  static constexpr int n_inner = 6;    ///< the points of the quadrature
  static constexpr int n_on_edges = 6; ///< two on each
  static constexpr int n_samples = n_strains * (n_inner + n_on_edges);
  /// Three for each strain, and two quadratic ones for the shear. As many values are kept: each
  /// strain's mean, and the stretch and the shear at each point on an edge.
  static constexpr int n_shapes = 3 * n_strains + 2;

  TriangleTying() {
    const geometry::ReferenceCell& triangle = geometry::reference_cell(CellKind::triangle);
    points = triangle.points;
    Matrix kept = Matrix::Zero(n_shapes, n_samples);
    for (int q = 0; q < n_inner; ++q)
      kept.block<n_strains, n_strains>(0, n_strains * q)
          .diagonal()
          .setConstant(triangle.weights[q]);
    for (int k = 0; k < n_on_edges; ++k) {
      const Vec3& start = triangle.nodes[k / 2];
      const Vec3 t = triangle.nodes[(k / 2 + 1) % 3] - start;
      points.emplace_back(start + gauss_rule(2).points[k % 2] * t);
      auto along = kept.block<2, n_strains>(n_strains + 2 * k, n_strains * (n_inner + k));
      along.row(0).head<3>() << t[0] * t[0], t[1] * t[1], 2 * t[0] * t[1];
      along.row(1).tail<2>() << t[0], t[1];
    }
    Matrix basis = Matrix::Zero(n_samples, n_shapes);
    for (int p = 0; p < count(points); ++p) {
      const double r = points[p][0];
      const double s = points[p][1];
      auto here = basis.middleRows<n_strains>(n_strains * p);
      for (int k = 0; k < n_strains; ++k)
        here.block<1, 3>(k, 3 * k) << 1, r, s;
      here.bottomRightCorner<2, 2>() << r * s, s * s, -r * r, -r * s;
    }
    weights = basis.topRows(n_strains * n_inner) * Matrix(kept * basis).inverse() * kept;
  }

  Points points;
  Matrix weights; ///< from the strains at `points` to those at the quadrature points
};

Strains in_triangle(const ShellCell& cell, double z) {
  static const TriangleTying tying;
  Matrix sampled(TriangleTying::n_samples, max_shell_unknowns);
  for (int p = 0; p < count(tying.points); ++p)
    sampled.middleRows<5>(5 * p) = Kinematics(cell, tying.points[p], z).strains();
  const Matrix assumed = tying.weights * sampled;
  Strains strains(TriangleTying::n_inner);
  for (int q = 0; q < count(strains); ++q)
    strains[q] = assumed.middleRows<5>(5 * q);
  return strains;
}

} // namespace

Strains assumed_strains(const ShellCell& cell, double z) {
  return kind_of(cell) == CellKind::triangle ? in_triangle(cell, z) : in_quadrilateral(cell, z);
}

} // namespace lenz::structure
