#pragma once

#include "lenz/eddy/conductor_mesh.h"
#include "lenz/fem/assembly.h"

namespace lenz::eddy {

/// Which of the two potential spaces to use: the fine one gives the results, and the difference
/// from the coarse one their error.
enum class Order { coarse, fine };

/// Quadratic and cubic finite elements for the electric potential in one conductor. Fields are
/// given at this rank's quadrature points.
class Conductor {
public:
  /// Distributes the mesh, and sets up its solvers. Collective.
  Conductor(std::shared_ptr<const ConductorMesh> mesh, const Communicator& comm);

  const ConductorMesh& mesh() const { return *mesh_; }
  geometry::CellKind kind() const { return kind_; }
  /// This rank's, as the mesh numbers them.
  const std::vector<int>& cells() const { return cells_; }
  const fem::QuadraturePoints& quadrature() const { return *at_; }
  Index n_rows() const { return 3 * count(at_->points); }
  int n_unknowns() const { return potentials_.back().constraints.layout().n_nodes; }
  /// At each quadrature point [S/m].
  const Vector& conductivity() const { return conductivity_; }

  /// The currents J = σ (E − ∇V) that the driving fields E cause once V has balanced the charge:
  /// ∇·J = 0 inside and J·n = 0 on the surface, both weakly. Collective.
  Matrix currents(const Fields& E, Order order) const;

private:
  struct Potential {
    fem::Constraints constraints;
    fem::Gradient gradient;
    linalg::Solver solver;
    /// What uniform fields would drive if the elements lack their potentials, at unit Joule loss.
    Matrix false_currents;
    Matrix false_fields; ///< the same over σ, times the points' volumes
  };

  Potential set_up(const fem::Mesh& cells, int degree) const;
  /// Adds the linear functions across a tube's axis to one of the spaces.
  void add_linear_potentials(Order order, const Mat3& axes);

  std::shared_ptr<const ConductorMesh> mesh_;
  Communicator comm_;
  geometry::CellKind kind_;
  std::vector<int> cells_;
  std::shared_ptr<const fem::QuadraturePoints> at_;
  Vector conductivity_;
  std::vector<Potential> potentials_;
};

} // namespace lenz::eddy
