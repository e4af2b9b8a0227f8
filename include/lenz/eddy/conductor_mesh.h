#pragma once

#include "lenz/mesh/cell_set.h"
#include "lenz/model/parts.h"

namespace lenz::eddy {

/// A set of vector fields has a column for each field; rows 3q to 3q + 2 hold the value at
/// quadrature point q.
using Fields = Eigen::Ref<const Matrix>;

/// The mesh of some parts that are in electrical contact. Its places are what can be refined.
class ConductorMesh {
public:
  struct Owner {
    int part;
    double conductivity; ///< [S/m]
  };

  virtual ~ConductorMesh() = default;

  /// Of a cell as a `CellSet` numbers it.
  virtual Owner owner(int cell) const = 0;
  /// Of all ranks together; a double, since a mesh that is refused may have any number.
  virtual double n_points() const = 0;
  /// Of the cubic potential, roughly.
  virtual double n_unknowns() const = 0;
  /// Whether the potential is found by separation, without a factorisation.
  virtual bool separable() const { return false; }
  /// With spaces of the second and the third degree. Collective.
  virtual mesh::CellSet cell_set() const = 0;
  /// Lines that resolve the field of the currents, to be continued through the air. Collective.
  virtual mesh::BlockGrid air_lines() const = 0;

  virtual int n_places() const = 0;
  /// Whether all ranks have the same places. Else each has its own.
  virtual bool common_places() const = 0;
  /// Adds, to a row for each place, what `ErrorMap` defines as the errors of one cell of a set.
  /// The fields are those in that cell, scaled so that squares sum to a loss.
  virtual void add_errors(const mesh::CellSet& set, int cell, const Matrix& J,
                          const Matrix& difference, Eigen::Ref<Matrix> errors) const = 0;
  /// `errors` are those of the places to refine, and negative for the others. Collective.
  virtual std::shared_ptr<const ConductorMesh> refined(const Vector& errors) const = 0;
};

using ConductorMeshes = std::vector<std::shared_ptr<const ConductorMesh>>;

/// A coarse mesh for each conductor among the parts, graded towards the edges of `features`.
/// Adaptive refinement starts from it, so it only has to notice every peak of the field.
/// Collective.
ConductorMeshes first_mesh(const std::vector<model::Part>& parts,
                           const std::vector<geometry::Block>& features, const Communicator& comm);

} // namespace lenz::eddy
