#include "lenz/core/quadrature.h"
#include "shell_kinematics.h"

namespace lenz::structure {
namespace {

/// Turns covariant strains into engineering strains in the local frame.
Eigen::Matrix<double, 5, 5> to_local_strains(const Kinematics& at) {
  const Mat3 chain = at.base.inverse() * at.frame();
  Eigen::Matrix<double, 5, 5> transform;
  for (int row = 0; row < 5; ++row)
    for (int column = 0; column < 5; ++column) {
      const auto [a, b] = strain_components[row];
      const auto [i, j] = strain_components[column];
      transform(row, column) =
          (a == b ? 1 : 2) * (chain(i, a) * chain(j, b) + (i == j ? 0 : chain(j, a) * chain(i, b)));
    }
  return transform;
}

/// S with SᵀS the plane-stress elasticity matrix, and a shear correction of 5/6.
Eigen::Matrix<double, 5, 5> elasticity_root(const model::Material& material) {
  const double nu = material.poisson_ratio;
  const double G = material.shear_modulus();
  Eigen::Matrix<double, 5, 5> root = Eigen::Matrix<double, 5, 5>::Zero();
  root(0, 0) = std::sqrt(material.youngs_modulus / (1 - nu * nu));
  root(0, 1) = nu * root(0, 0);
  root(1, 1) = std::sqrt(material.youngs_modulus);
  root(2, 2) = std::sqrt(G);
  root(3, 3) = root(4, 4) = std::sqrt(5 * G / 6);
  return root;
}

/// Four points in a quadrilateral, or one in a triangle, constrain no more unknowns than the
/// drilling rotation has, so they cannot lock. A much weaker term at all quadrature points removes
/// the hourglass patterns that they leave.
Matrix drilling_rows(const ShellCell& cell, double thickness, double shear_modulus) {
  static const Vector two = gauss_rule(2).points;
  const geometry::ReferenceCell& rule = geometry::reference_cell(kind_of(cell));
  const int n_few = rule.is_simplex() ? 1 : 4;
  Matrix rows(n_few + count(rule.points), max_shell_unknowns);
  for (int k = 0; k < rows.rows(); ++k) {
    const bool few = k < n_few;
    const Vec3 point = !few         ? rule.points[k - n_few]
                       : n_few == 1 ? rule.center
                                    : Vec3(two[k % 2], two[k / 2], 0);
    const Kinematics at(cell, point, 0);
    const double cell_area = std::abs(at.base.determinant());
    const double area =
        few ? 1e-2 * cell_area * (n_few == 1 ? 0.5 : 0.25)
            : 1e-4 * std::min(cell_area, square(thickness)) * rule.weights[k - n_few];
    rows.row(k) = std::sqrt(shear_modulus * thickness * area) * at.drilling_mismatch();
  }
  return rows;
}

} // namespace

Eigen::Matrix3Xd positions_of(const ShellCell& cell) {
  Eigen::Matrix3Xd positions(3, count(cell));
  for (int k = 0; k < count(cell); ++k)
    positions.col(k) = cell[k].position;
  return positions;
}

ElementMatrices shell_element(const ShellCell& cell, double thickness,
                              const model::Material& material, const Thinning& thinning) {
  static const Vector heights = gauss_rule(2).points.array() - 0.5;
  const geometry::ReferenceCell& rule = geometry::reference_cell(kind_of(cell));
  const int n = count(rule.points);
  thickness *= share_left(kind_of(cell), positions_of(cell), thinning);
  const auto root = elasticity_root(material);
  const Matrix drilling = drilling_rows(cell, thickness, material.shear_modulus());
  Matrix elastic(2 * n * 5 + drilling.rows(), max_shell_unknowns);
  Matrix inertial(2 * n * 3, max_shell_unknowns);
  for (int layer = 0; layer < 2; ++layer) {
    const double z = thickness * heights[layer];
    const std::vector<ShellRows<5>> strains = assumed_strains(cell, z);
    for (int q = 0; q < n; ++q) {
      const Kinematics at(cell, rule.points[q], z);
      const double volume = std::abs(at.base.determinant()) * rule.weights[q] * thickness / 2;
      const Eigen::Matrix<double, 5, 5> weight = std::sqrt(volume) * root * to_local_strains(at);
      elastic.middleRows<5>(5 * (n * layer + q)) = weight.lazyProduct(strains[q]);
      inertial.middleRows<3>(3 * (n * layer + q)) =
          std::sqrt(material.density * volume) * at.displacement;
    }
  }
  elastic.bottomRows(drilling.rows()) = drilling;
  elastic.conservativeResize(Eigen::NoChange, 6 * count(cell));
  inertial.conservativeResize(Eigen::NoChange, 6 * count(cell));
  return {elastic.transpose() * elastic, inertial.transpose() * inertial};
}

} // namespace lenz::structure
