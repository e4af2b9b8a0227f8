#pragma once

#include "lenz/eddy/conductor.h"

namespace lenz::eddy {

/// All the conductors of a case. In a set of vector fields, their rows follow one another.
class ConductorSet {
public:
  /// Collective.
  ConductorSet(const ConductorMeshes& meshes, const Communicator& comm);

  const Communicator& comm() const { return comm_; }
  const std::vector<Conductor>& conductors() const { return conductors_; }
  /// The rows of a set of fields that belong to one conductor.
  template <typename Values>
  auto rows_of(int conductor, Values& fields) const {
    return fields.middleRows(first_row_[conductor], conductors_[conductor].n_rows());
  }
  int n_unknowns() const;

  /// This rank's quadrature points.
  const std::vector<model::PartPoint>& points() const { return points_; }
  Points positions() const;
  /// For each row [m³].
  const Vector& volumes() const { return volumes_; }
  /// For each row [S/m].
  const Vector& conductivity() const { return conductivity_; }

  /// As `Conductor::currents`.
  Matrix currents(const Matrix& E, Order order = Order::fine) const;
  /// The matrix of ∫ a_i · b_j dV. Collective.
  Matrix integrate(const Fields& a, const Fields& b) const;
  /// The matrix of ∫ J_i · K_j / σ dV. Collective.
  Matrix resistance(const Fields& J, const Fields& K) const;

private:
  Communicator comm_;
  std::vector<Conductor> conductors_;
  std::vector<Index> first_row_{0};
  std::vector<model::PartPoint> points_;
  Vector volumes_;
  Vector conductivity_;
};

} // namespace lenz::eddy
