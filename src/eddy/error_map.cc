#include "lenz/eddy/error_map.h"

#include "lenz/geometry/refinement.h"

namespace lenz::eddy {

ErrorMap::ErrorMap(const ConductorSet& conductors) : conductors_(conductors) {
  for (const Conductor& conductor : conductors.conductors()) {
    const ConductorMesh& mesh = conductor.mesh();
    first_place_.push_back(first_place_.back() + mesh.n_places());
    weights_.conservativeResize(first_place_.back());
    weights_.tail(mesh.n_places())
        .setConstant(mesh.common_places() ? 1.0 / conductors.comm().size() : 1);
  }
  kept_.resize(first_place_.back(), 0);
}

Matrix ErrorMap::place_errors(const Matrix& E, const Matrix& J) const {
  Matrix difference = conductors_.currents(E, Order::coarse);
  difference -= J;
  const Vector scales = conductors_.volumes().cwiseQuotient(conductors_.conductivity()).cwiseSqrt();
  Matrix errors = Matrix::Zero(first_place_.back(), J.cols());
  Index row = 0;
  for (int c = 0; c < count(conductors_.conductors()); ++c) {
    const Conductor& conductor = conductors_.conductors()[c];
    const Index n = 3 * conductor.cells().points_per_cell;
    auto own = errors.middleRows(first_place_[c], conductor.mesh().n_places());
    for (int cell = 0; cell < count(conductor.cells().cells); ++cell, row += n)
      conductor.mesh().add_errors(
          conductor.cells(), cell, scales.segment(row, n).asDiagonal() * J.middleRows(row, n),
          scales.segment(row, n).asDiagonal() * difference.middleRows(row, n), own);
    if (conductor.mesh().common_places())
      own = conductors_.comm().sum(own);
  }
  return errors;
}

Vector ErrorMap::sums(const Matrix& errors) const {
  return conductors_.comm().sum(errors.transpose() * weights_);
}

Vector ErrorMap::keep(const Matrix& errors) {
  kept_.conservativeResize(Eigen::NoChange, kept_.cols() + errors.cols());
  kept_.rightCols(errors.cols()) = errors;
  return sums(errors);
}

Vector ErrorMap::add(const Matrix& E, const Matrix& J) {
  return keep(place_errors(E, J));
}

Vector ErrorMap::add_complex(const Matrix& E) {
  const Matrix errors = place_errors(E, conductors_.currents(E));
  return keep(errors(Eigen::all, Eigen::seq(0, Eigen::last, 2)) +
              errors(Eigen::all, Eigen::seq(1, Eigen::last, 2)));
}

ConductorMeshes ErrorMap::refined_meshes(const Vector& allowed) const {
  const Matrix excess = kept_ * allowed.cwiseInverse().asDiagonal();
  const Vector totals = sums(excess);
  const double floor = std::min(1.0, totals.maxCoeff() / 2);
  Vector errors = Vector::Zero(kept_.rows());
  for (Index f = 0; f < excess.cols(); ++f)
    if (totals[f] > floor)
      errors += excess.col(f);
  const std::vector<bool> flags =
      geometry::largest_errors(errors, weights_, 0.75, conductors_.comm());
  for (int place = 0; place < count(flags); ++place)
    if (!flags[place])
      errors[place] = -1;

  ConductorMeshes meshes;
  for (int c = 0; c < count(conductors_.conductors()); ++c) {
    const ConductorMesh& mesh = conductors_.conductors()[c].mesh();
    meshes.push_back(mesh.refined(errors.segment(first_place_[c], mesh.n_places())));
  }
  return meshes;
}

} // namespace lenz::eddy
