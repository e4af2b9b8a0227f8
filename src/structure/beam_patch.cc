#include "lenz/structure/beam_patch.h"

#include "lenz/core/quadrature.h"

namespace lenz::structure {
namespace {

/// The shear coefficient of a tube: G. R. Cowper, Journal of Applied Mechanics 33 (1966).
double shear_coefficient(double bore_ratio, double nu) {
  const double m2 = square(bore_ratio);
  return 6 * (1 + nu) * square(1 + m2) / ((7 + 6 * nu) * square(1 + m2) + (20 + 12 * nu) * m2);
}

} // namespace

BeamPatch::BeamPatch(const model::Structure& structure, int part, const Resolution& resolution,
                     int next_node)
    : beam_(structure.parts[part].beam.value()),
      continues_(model::sections_of(structure.parts, part).begin < part),
      first_node_(next_node - (continues_ ? 1 : 0)) {
  mesh::Grading grading(beam_.bar_length / (resolution.n_modes / 2.0 + 2), 1);
  grading.add_line(0);
  grading.add_line(beam_.length);
  // Shear jumps under a point force.
  const double resolution_length = 1e-3 * beam_.bar_length;
  std::vector<model::PartPoint> points = resolution.load_points;
  for (const model::Support& support : structure.supports)
    if (const auto* circle = std::get_if<model::Circle>(&support.region))
      points.push_back({support.part, circle->center});
  for (const model::PartPoint& point : points)
    if (const double way = beam_.way(point.position);
        point.part == part && way > resolution_length && way < beam_.length - resolution_length)
      grading.add_line(way);
  lines_ = grading.lines(std::min(resolution_length, beam_.length / 2), resolution.density);
}

std::vector<int> BeamPatch::triples(int cell) const {
  return turning_triples({0, 1, 2, 3}, first_node_ + 3 * cell);
}

ElementMatrices BeamPatch::element(int cell, const fem::CellValues* /*values*/,
                                   const model::Material& material,
                                   const Thinning& thinning) const {
  const Mat3 along = beam_.axis * beam_.axis.transpose();
  const Mat3 across = Mat3::Identity() - along;
  const double size = lines_[cell + 1] - lines_[cell];
  const double E = material.youngs_modulus;
  const double G = material.shear_modulus();
  ElementMatrices element{Matrix::Zero(24, 24), Matrix::Zero(24, 24)};
  for (const int n : {3, 4}) {
    const Quadrature rule = gauss_rule(n);
    for (int q = 0; q < n; ++q) {
      const double way = lines_[cell] + size * rule.points[q];
      const double left = thinning ? thinning(beam_.start + way * beam_.axis) : 1;
      const double area = left * beam_.area(way);
      const double I = left * square(left) * beam_.second_moment(way);
      const Vector N = lagrange_values(cubic_nodes(), rule.points[q]);
      const Vector slopes = lagrange_slopes(cubic_nodes(), rule.points[q]) / size;
      const auto add = [&](Matrix& sum, const Vector& shift, const Vector& turn, const Mat3& lever,
                           const Mat3& law) {
        Matrix rows(3, 24);
        for (int k = 0; k < 4; ++k)
          rows.middleCols<6>(6 * k) << shift[k] * Mat3::Identity(), turn[k] * lever;
        sum += size * rule.weights[q] * rows.transpose() * law * rows;
      };
      if (n == 3) {
        const double ratio = beam_.inner_at(way) / beam_.outer_at(way);
        const double shear = beam_.shears
                                 ? shear_coefficient(ratio, material.poisson_ratio) * G * area
                                 : 1e6 * E * I / square(beam_.bar_length);
        add(element.stiffness, slopes, N, cross_matrix(beam_.axis),
            E * area * along + shear * across);
        continue;
      }
      const Vector none = Vector::Zero(4);
      const Mat3 unit = Mat3::Identity();
      add(element.stiffness, none, slopes, unit, 2 * G * I * along + E * I * across);
      add(element.mass, N, none, unit, material.density * area * unit);
      add(element.mass, none, N, unit,
          material.density * I * (2 * along + (beam_.shears ? 1 : 1e-6) * across));
    }
  }
  return element;
}

Stencil BeamPatch::stencil(const Vec3& position) const {
  const double way = std::clamp(beam_.way(position), 0.0, beam_.length);
  const int cell = mesh::interval_of(lines_, way);
  const Vector N =
      lagrange_values(cubic_nodes(), (way - lines_[cell]) / (lines_[cell + 1] - lines_[cell]));
  Stencil stencil{{}, beam_.start + way * beam_.axis};
  for (int k = 0; k < 4; ++k)
    if (std::abs(N[k]) > 1e-13)
      stencil.add_turning_node(first_node_ + 3 * cell + k, N[k]);
  return stencil;
}

Points BeamPatch::tie_points() const {
  const Mat3 axes = geometry::axes_along(beam_.axis);
  Points points;
  for (int node = 0; node <= 3 * n_cells(); ++node) {
    const int cell = std::min(node / 3, n_cells() - 1);
    const double way = lines_[cell] + (lines_[cell + 1] - lines_[cell]) * (node - 3 * cell) / 3;
    for (const double diameter : {beam_.outer_at(way), beam_.inner_at(way)})
      for (int k = 0; k < 8; ++k)
        points.emplace_back(beam_.start + axes * Vec3(diameter / 2 * std::cos(k * pi / 4),
                                                      diameter / 2 * std::sin(k * pi / 4), way));
  }
  return points;
}

} // namespace lenz::structure
