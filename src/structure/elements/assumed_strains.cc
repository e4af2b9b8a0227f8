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
  TriangleTying() {
    const geometry::ReferenceCell& triangle = geometry::reference_cell(CellKind::triangle);
    points = triangle.points;
    Matrix kept = Matrix::Zero(17, 60);
    for (int q = 0; q < 6; ++q)
      kept.block<5, 5>(0, 5 * q).diagonal().setConstant(triangle.weights[q]);
    for (int k = 0; k < 6; ++k) {
      const Vec3& start = triangle.nodes[k / 2];
      const Vec3 t = triangle.nodes[(k / 2 + 1) % 3] - start;
      points.emplace_back(start + gauss_rule(2).points[k % 2] * t);
      kept.block<2, 5>(5 + 2 * k, 30 + 5 * k) << t[0] * t[0], t[1] * t[1], 2 * t[0] * t[1], 0, 0, 0,
          0, 0, t[0], t[1];
    }
    Matrix basis = Matrix::Zero(60, 17);
    for (int p = 0; p < 12; ++p) {
      const double r = points[p][0];
      const double s = points[p][1];
      for (int k = 0; k < 5; ++k)
        basis.block<1, 3>(5 * p + k, 3 * k) << 1, r, s;
      basis.block<2, 2>(5 * p + 3, 15) << r * s, s * s, -r * r, -r * s;
    }
    weights = basis.topRows(30) * Matrix(kept * basis).inverse() * kept;
  }

  Points points;
  Matrix weights; ///< from the strains at `points` to those at the quadrature points
};

Strains in_triangle(const ShellCell& cell, double z) {
  static const TriangleTying tying;
  Matrix sampled(60, 54);
  for (int p = 0; p < 12; ++p)
    sampled.middleRows<5>(5 * p) = Kinematics(cell, tying.points[p], z).strains();
  const Matrix assumed = tying.weights * sampled;
  Strains strains(6);
  for (int q = 0; q < 6; ++q)
    strains[q] = assumed.middleRows<5>(5 * q);
  return strains;
}

} // namespace

Strains assumed_strains(const ShellCell& cell, double z) {
  return kind_of(cell) == CellKind::triangle ? in_triangle(cell, z) : in_quadrilateral(cell, z);
}

} // namespace lenz::structure
