#pragma once

#include "lenz/structure/elements/shell_element.h"

#include <Eigen/LU>

namespace lenz::structure {

using geometry::CellKind;

/// Six at each node of a quadrilateral.
constexpr int max_shell_unknowns = 6 * 9;

/// Linear functions of a cell's unknowns. A triangle leaves the last 18 at 0.
template <int n>
using ShellRows = Eigen::Matrix<double, n, max_shell_unknowns>;

inline CellKind kind_of(const ShellCell& cell) {
  return cell.size() == 6 ? CellKind::triangle : CellKind::quadrilateral;
}

/// The covariant strains that the elements keep: rr, ss, rs, rz, sz.
constexpr std::array<std::array<int, 2>, 5> strain_components{
    {{0, 0}, {1, 1}, {0, 1}, {0, 2}, {1, 2}}};

/// Geometry and displacement at reference coordinates (r, s) and a height z [m] off the
/// mid-surface. The displacement is Σ N (u + z θ × n).
struct Kinematics {
  Mat3 base = Mat3::Zero(); ///< columns ∂x/∂r, ∂x/∂s, ∂x/∂z
  ShellRows<3> displacement = ShellRows<3>::Zero();
  std::array<ShellRows<3>, 3> slope{displacement, displacement, displacement};
  geometry::Shapes shapes;

  Kinematics(const ShellCell& cell, const Vec3& at, double z)
      : shapes(geometry::shape_functions(kind_of(cell), at)) {
    for (int i = 0; i < count(cell); ++i) {
      const double N = shapes(i, 0);
      const Mat3 tilt = -cross_matrix(cell[i].normal);
      Eigen::Matrix<double, 3, 6> fibre;
      fibre << Mat3::Identity(), z * tilt;
      displacement.middleCols<6>(6 * i) = N * fibre;
      for (int d = 0; d < 2; ++d) {
        base.col(d) += shapes(i, 1 + d) * (cell[i].position + z * cell[i].normal);
        slope[d].middleCols<6>(6 * i) = shapes(i, 1 + d) * fibre;
      }
      base.col(2) += N * cell[i].normal;
      slope[2].middleCols<3>(6 * i + 3) = N * tilt;
    }
  }

  ShellRows<5> strains() const {
    ShellRows<5> rows;
    for (int k = 0; k < 5; ++k) {
      const auto [i, j] = strain_components[k];
      rows.row(k) = 0.5 * (base.col(i).transpose() * slope[j] + base.col(j).transpose() * slope[i]);
    }
    return rows;
  }

  /// Orthonormal axes whose third is normal to the surface.
  Mat3 frame() const {
    Mat3 axes;
    axes.col(0) = base.col(0).normalized();
    axes.col(2) = base.col(0).cross(base.col(1)).normalized();
    axes.col(1) = axes.col(2).cross(axes.col(0));
    return axes;
  }

  /// The rotation about the normal, less that of the membrane.
  ShellRows<1> drilling_mismatch() const {
    const Mat3 axes = frame();
    const Mat3 chain = base.inverse() * axes;
    ShellRows<1> mismatch = ShellRows<1>::Zero();
    for (int d = 0; d < 2; ++d)
      mismatch -=
          0.5 * (chain(d, 0) * axes.col(1) - chain(d, 1) * axes.col(0)).transpose() * slope[d];
    for (int i = 0; i < shapes.rows(); ++i)
      mismatch.segment<3>(6 * i + 3) += shapes(i, 0) * axes.col(2).transpose();
    return mismatch;
  }
};

/// The covariant strains at the quadrature points of one layer, interpolated from fewer values so
/// that the element locks neither in shear nor in membrane strain.
std::vector<ShellRows<5>> assumed_strains(const ShellCell& cell, double z);

} // namespace lenz::structure
