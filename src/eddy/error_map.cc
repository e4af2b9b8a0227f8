#include "lenz/eddy/error_map.h"

#include "lenz/geometry/refinement.h"

namespace lenz::eddy {

ErrorMap::ErrorMap(const ConductorSet& conductors) : conductors_(conductors) {
  for (const Conductor& conductor : conductors.conductors())
    first_place_.push_back(first_place_.back() + conductor.mesh().n_places());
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
    for (int cell = 0; cell < count(conductor.cells().cells); ++cell, row += n)
      conductor.mesh().add_errors(
          conductor.cells(), cell, scales.segment(row, n).asDiagonal() * J.middleRows(row, n),
          scales.segment(row, n).asDiagonal() * difference.middleRows(row, n),
          errors.middleRows(first_place_[c], conductor.mesh().n_places()));
  }
  return conductors_.team().sum(errors);
}

Vector ErrorMap::keep(const Matrix& errors) {
  kept_.conservativeResize(Eigen::NoChange, kept_.cols() + errors.cols());
  kept_.rightCols(errors.cols()) = errors;
  return errors.colwise().sum();
}

Vector ErrorMap::add(const Matrix& E, const Matrix& J) {
  return keep(place_errors(E, J));
}

Vector ErrorMap::add_complex(const Matrix& E) {
  const Matrix errors = place_errors(E, conductors_.currents(E));
  Matrix sums(errors.rows(), E.cols() / 2);
  for (Index f = 0; f < sums.cols(); ++f)
    sums.col(f) = errors.col(2 * f) + errors.col(2 * f + 1);
  return keep(sums);
}

ConductorMeshes ErrorMap::refined_meshes(const Vector& allowed) const {
  const Matrix excess = kept_ * allowed.cwiseInverse().asDiagonal();
  const double floor = std::min(1.0, excess.colwise().sum().maxCoeff() / 2);
  Vector errors = Vector::Zero(kept_.rows());
  for (Index f = 0; f < excess.cols(); ++f)
    if (excess.col(f).sum() > floor)
      errors += excess.col(f);
  const std::vector<bool> flags = geometry::largest_errors(errors, 0.75);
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
