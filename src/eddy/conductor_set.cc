#include "lenz/eddy/conductor_set.h"

namespace lenz::eddy {
namespace {

/// aᵀ diag(weights) b, in strips that stay in the cache.
Matrix weighted_product(const Fields& a, const Vector& weights, const Fields& b) {
  constexpr Index strip = 1024;
  Matrix product = Matrix::Zero(a.cols(), b.cols());
  Matrix weighted;
  for (Index row = 0; row < a.rows() && product.size() > 0; row += strip) {
    const Index n = std::min(strip, a.rows() - row);
    weighted = weights.segment(row, n).asDiagonal() * b.middleRows(row, n);
    product.noalias() += a.middleRows(row, n).transpose() * weighted;
  }
  return product;
}

} // namespace

ConductorSet::ConductorSet(const ConductorMeshes& meshes, const Communicator& comm) : comm_(comm) {
  for (const auto& mesh : meshes)
    first_row_.push_back(first_row_.back() + conductors_.emplace_back(mesh, comm).n_rows());
  volumes_.resize(first_row_.back());
  conductivity_.resize(first_row_.back());
  for (const Conductor& conductor : conductors_) {
    const fem::QuadraturePoints& cells = conductor.quadrature();
    for (int q = 0; q < count(cells.points); ++q) {
      volumes_.segment<3>(3 * count(points_)).setConstant(cells.volumes[q]);
      conductivity_.segment<3>(3 * count(points_)).setConstant(conductor.conductivity()[q]);
      points_.push_back(
          {conductor.mesh().owner(conductor.cells()[q / cells.per_cell()]).part, cells.points[q]});
    }
  }
}

int ConductorSet::n_unknowns() const {
  int n = 0;
  for (const Conductor& conductor : conductors_)
    n += conductor.n_unknowns();
  return n;
}

Points ConductorSet::positions() const {
  Points positions;
  positions.reserve(points_.size());
  for (const model::PartPoint& point : points_)
    positions.push_back(point.position);
  return positions;
}

Matrix ConductorSet::currents(const Matrix& E, Order order) const {
  if (conductors_.size() == 1)
    return conductors_.front().currents(E, order);
  Matrix J(E.rows(), E.cols());
  for (int c = 0; c < count(conductors_); ++c)
    rows_of(c, J) = conductors_[c].currents(rows_of(c, E), order);
  return J;
}

Matrix ConductorSet::integrate(const Fields& a, const Fields& b) const {
  return comm_.sum(weighted_product(a, volumes_, b));
}

Matrix ConductorSet::resistance(const Fields& J, const Fields& K) const {
  return comm_.sum(weighted_product(J, volumes_.cwiseQuotient(conductivity_), K));
}

} // namespace lenz::eddy
