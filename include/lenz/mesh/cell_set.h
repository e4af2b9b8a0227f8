#pragma once

#include "lenz/linalg/layout.h"
#include "lenz/mesh/lattice.h"
#include "lenz/mesh/shared_tree.h"

namespace lenz::mesh {

/// Continuous Lagrange elements of one degree on this rank's cells.
struct LagrangeSpace {
  /// A weighted sum of unknowns that must vanish. The last one is this rank's own.
  struct Tie {
    std::vector<int> unknowns;
    Vector weights;
  };

  linalg::Layout layout;
  /// The global unknowns of each cell, cell after cell.
  std::vector<int> unknowns;
  /// Gradients on the reference cell: row 3q + d, and a column for each of a cell's unknowns.
  Matrix gradients;
  /// One unknown of each part of the mesh that hangs together, ascending.
  std::vector<int> anchors{0};
  std::vector<Tie> ties;
  /// With a lattice no rank owns nodes, and `unknowns` count through this rank's `boxes`: those
  /// around its cells, within each block.
  std::optional<Lattice> lattice;
  std::vector<linalg::NodeBox> boxes;

  /// The unknowns of each cell, then those of each tie.
  std::vector<std::vector<int>> cliques() const {
    std::vector<std::vector<int>> all;
    for (auto first = unknowns.begin(); first != unknowns.end(); first += gradients.cols())
      all.emplace_back(first, first + gradients.cols());
    for (const Tie& tie : ties)
      all.push_back(tie.unknowns);
    return all;
  }
};

/// This rank's cells of a distributed mesh, with their quadrature points, cell after cell. Within
/// a hexahedron the points run fastest along the first coordinate.
struct CellSet {
  geometry::CellKind kind = geometry::CellKind::hexahedron;
  std::vector<int> cells; ///< their numbers in a grid, or among this rank's tetrahedra
  int points_per_cell = 0;
  Points points;
  Vector volumes;                      ///< the quadrature weights [m³]
  std::vector<Mat3> inverse_jacobians; ///< ∂(reference coordinates) / ∂(position)
  std::vector<LagrangeSpace> spaces;
  /// Values at a cell's points, as a row, times this are those at the nodes of its `kind`.
  Matrix to_nodes;
};

/// A set without cells, for a Gauss rule.
CellSet hexahedral_set(int points_per_direction);

/// Builds a deal.II triangulation of which each rank holds only its share and one layer of ghosts,
/// and a space for each of `degrees`. Collective.
CellSet distribute(const BlockGrid& grid, const std::vector<int>& degrees, int points_per_direction,
                   const Communicator& comm);

/// The same with lattices. Their cells follow a circle exactly, so unlike deal.II's they hold
/// linear functions across it only nearly.
CellSet distribute_on_lattices(const BlockGrid& grid, const std::vector<int>& degrees,
                               int points_per_direction, const Communicator& comm);

/// The same for pieces of tetrahedra, whose cells are numbered one piece after the other, and for
/// degrees up to 3. The pieces need not match: where two come within `slack` of each other, the
/// nodes of the finer one are tied to the other.
CellSet tetrahedral_set(const std::vector<SharedTree>& pieces, double slack,
                        const std::vector<int>& degrees);

} // namespace lenz::mesh
