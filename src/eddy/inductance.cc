#include "lenz/eddy/inductance.h"

#include "lenz/magnetics/reaction.h"

namespace lenz::eddy {

Inductance::Inductance(const ConductorSet& conductors, const magnetics::Reaction* reaction,
                       Points probes)
    : reaction_(reaction), probes_(std::move(probes)), weights_(mu0 * conductors.volumes()) {
  Points curl_points = reaction != nullptr ? reaction->points() : Points();
  n_reaction_rows_ = 3 * count(curl_points);
  curl_points.insert(curl_points.end(), probes_.begin(), probes_.end());

  geometry::Box all;
  std::vector<mesh::BlockGrid> lines;
  for (const Conductor& conductor : conductors.conductors())
    for (const geometry::Block& block : lines.emplace_back(conductor.mesh().air_lines()).blocks())
      all.extend(block.bounds());
  for (const Vec3& point : curl_points)
    all.extend(point);
  for (const geometry::Box& other : conductors.team().gather(std::vector{all}))
    all.extend(other);

  // Energies converge twice as fast as the field at a single point.
  const AirGrid::Extent extent{all.diagonal().norm(), probes_.empty() ? 2.5 : 1.4};
  const Points points = conductors.positions();
  Range own;
  for (const Conductor& conductor : conductors.conductors()) {
    own = {own.end, own.end + count(conductor.cells().points)};
    grids_.emplace_back(lines[grids_.size()], points, own, curl_points, extent, conductors.team());
  }
}

std::pair<Matrix, Matrix> Inductance::free_fields(const Matrix& J) const {
  const Matrix sources = weights_.asDiagonal() * J;
  Matrix A = Matrix::Zero(J.rows(), J.cols());
  Matrix B = Matrix::Zero(n_reaction_rows_ + 3 * count(probes_), J.cols());
  for (const AirGrid& grid : grids_)
    grid.add_fields(sources, A, B);
  return {std::move(A), std::move(B)};
}

Matrix Inductance::vector_potentials(const Matrix& J) const {
  auto [A, B] = free_fields(J);
  if (reaction_ != nullptr) {
    Matrix moments = Matrix::Zero(B.rows(), B.cols());
    moments.topRows(n_reaction_rows_) =
        reaction_->volumes().asDiagonal() * reaction_->polarisations(B.topRows(n_reaction_rows_));
    for (const AirGrid& grid : grids_)
      grid.add_dipole_potentials(moments, A);
  }
  return std::move(A);
}

Matrix Inductance::flux_densities(const Matrix& J) const {
  const Matrix free = free_fields(J).second;
  Matrix B = free.bottomRows(3 * count(probes_));
  if (reaction_ == nullptr)
    return B;
  const Matrix polarisations = reaction_->polarisations(free.topRows(n_reaction_rows_));
  for (Index f = 0; f < J.cols(); ++f) {
    Points induced(probes_.size(), Vec3::Zero());
    reaction_->magnetisation(polarisations.col(f))
        .add(magnetics::Quantity::flux_density, probes_, induced);
    B.col(f) += flattened(induced);
  }
  return B;
}

} // namespace lenz::eddy
