#pragma once

#include "lenz/geometry/block.h"
#include "lenz/geometry/cell_mesh.h"

/// Distributed meshes, finite-element spaces, constraints and assembly, on deal.II. Its headers
/// stay out of these, since they take long to compile.
namespace lenz::fem {

/// Quadrature on a reference cell.
struct Rule {
  Points points;
  std::vector<double> weights;
};

/// Exact to the degree 2n − 1 in a hexahedron. A tetrahedron has 4 points for n = 2, exact to the
/// second degree, and 14 for n = 3, exact to the fifth.
Rule gauss(geometry::CellKind kind, int n);

/// The points of a rule in some solid cells, cell after cell.
struct QuadraturePoints {
  Rule rule;
  std::vector<int> cells; ///< among the locally owned ones
  Points points;
  Vector volumes;                      ///< the weights times the Jacobians [m³]
  std::vector<Mat3> inverse_jacobians; ///< ∂(reference coordinates) / ∂(position)

  int per_cell() const { return count(rule.points); }
};

/// A `fullydistributed` triangulation: each rank has its own cells and one layer of ghosts.
class Mesh {
public:
  /// Partitions a mesh that all ranks pass, by METIS (Karypis and Kumar, 1998). Each rank then
  /// refines its part uniformly so many times. The cells are tetrahedra, hexahedra, or those of a
  /// surface without branches. Nodes are coordinates of the `chart`, which the cells follow
  /// exactly. Collective.
  Mesh(const geometry::CellMesh& coarse, const Communicator& comm, int n_refinements = 0,
       geometry::Chart chart = {});

  const Communicator& comm() const { return comm_; }
  geometry::CellKind kind() const { return kind_; } ///< of the first coarse cell

  /// The locally owned cells. Those of one coarse cell follow one another.
  const geometry::CellMesh& owned() const { return owned_; }
  int n_owned() const { return count(owned_.cells); }
  /// The coarse cell that an owned one comes from.
  int origin(int cell) const { return origins_[cell]; }
  /// How many faces of all cells lie on the boundary. Collective.
  double n_boundary_faces() const;

  /// In all owned cells, or in those of the wanted regions.
  QuadraturePoints quadrature(const Rule& rule,
                              const std::function<bool(int region)>& wanted = {}) const;
  /// The same for one cell at a time.
  void map_cells(const Rule& rule, const std::function<bool(int region)>& wanted,
                 const std::function<void(const QuadraturePoints&)>& visit) const;

  /// Defined in src/fem/triangulation.h. The owned cells come first in it, in their order.
  struct Triangulation;
  const Triangulation& triangulation() const { return *triangulation_; }

private:
  Communicator comm_;
  geometry::CellKind kind_;
  geometry::Chart chart_;
  geometry::CellMesh owned_;
  std::vector<int> origins_;
  std::shared_ptr<const Triangulation> triangulation_;
};

} // namespace lenz::fem
