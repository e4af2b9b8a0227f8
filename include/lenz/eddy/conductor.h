#pragma once

#include "lenz/eddy/conductor_mesh.h"
#include "lenz/linalg/solver.h"

namespace lenz::eddy {

/// Which of the two potential spaces to use: the fine one gives the results, and the difference
/// from the coarse one their error.
enum class Order { coarse, fine };

/// Quadratic and cubic finite elements for the electric potential in one conductor. Fields are
/// given at this rank's quadrature points.
class Conductor {
public:
  /// Assembles and factorises. Collective.
  explicit Conductor(std::shared_ptr<const ConductorMesh> mesh);

  const ConductorMesh& mesh() const { return *mesh_; }
  const mesh::CellSet& cells() const { return cells_; }
  Index n_rows() const { return 3 * count(cells_.points); }
  int n_unknowns() const { return cells_.spaces.back().layout.n_nodes; }
  /// At each quadrature point [S/m].
  const Vector& conductivity() const { return conductivity_; }

  /// The currents J = σ (E − ∇V) that the driving fields E cause once V has balanced the charge:
  /// ∇·J = 0 inside and J·n = 0 on the surface, both weakly. Collective.
  Matrix currents(const Fields& E, Order order) const;

private:
  struct Potential {
    std::vector<int> unknowns; ///< of each cell, among those that this rank lists
    int n_listed;
    linalg::Solver::Method solve; ///< on those
    /// What uniform fields would drive if the elements lack their potentials, at unit Joule loss.
    Matrix false_currents;
    Matrix false_fields; ///< the same over σ, times the points' volumes
  };

  linalg::SymmetricMatrix conductance(const mesh::LagrangeSpace& space) const;
  Potential factorise(const mesh::LagrangeSpace& space) const;
  /// Adds the linear functions across a tube's axis to one of the spaces.
  void add_linear_potentials(Order order, const Mat3& axes);
  const Communicator& comm() const { return cells_.spaces.front().layout.comm; }

  std::shared_ptr<const ConductorMesh> mesh_;
  mesh::CellSet cells_;
  Vector conductivity_;
  std::vector<Potential> potentials_;
};

} // namespace lenz::eddy
