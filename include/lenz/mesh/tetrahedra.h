#pragma once

#include "lenz/geometry/reference_cell.h"
#include "lenz/linalg/layout.h"

#include <array>

namespace lenz::mesh {

/// A curved tetrahedron with quadratic shape functions. Its nodes are the four corners, then the
/// middles of the edges 01, 12, 20, 03, 13 and 23.
struct Tetrahedron {
  static constexpr int n_nodes = 10;
  static constexpr int n_points = 4;
  using Nodes = Eigen::Matrix<double, 3, n_nodes>;
  /// A vector at each quadrature point.
  using PointVectors = Eigen::Matrix<double, 3, n_points>;

  /// What integrals need of one quadrature point.
  struct Sample {
    double volume; ///< negative where the cell is inside out
    Nodes gradients;
  };

  std::array<int, n_nodes> nodes;
  Nodes positions;
  int region = 0;

  PointVectors points() const;
  Sample sample(int point) const;
};

/// The tables of the element on the reference cell.
struct ReferenceTetrahedron {
  using Values = Eigen::Matrix<double, Tetrahedron::n_nodes, Tetrahedron::n_points>;

  /// One of the eight cells that halving every edge makes.
  struct Child {
    /// The parent's nodal values times this are the child's.
    Eigen::Matrix<double, Tetrahedron::n_nodes, Tetrahedron::n_nodes> nodes;
    /// The same for a linear function's values at the corners, and at the quadrature points.
    Eigen::Matrix4d corners;
    Eigen::Matrix4d points;
  };

  static constexpr const auto& edges = geometry::simplex_edges;

  /// The quadrature points, as weights of the corners. The k-th lies nearest to corner k.
  Eigen::Matrix4d points;
  Values values;
  std::array<Tetrahedron::Nodes, Tetrahedron::n_points> gradients;
  std::array<Child, 8> children;
};

const ReferenceTetrahedron& reference_tetrahedron();

/// This rank's cells of a distributed mesh.
struct Tetrahedra {
  linalg::Layout layout;
  std::vector<Tetrahedron> cells;
  /// If it comes from halving, the cells at first. Each has as many of `cells`, in their order.
  std::vector<Tetrahedron> ancestors;
};

/// Shares out the cells that one rank alone passes, in compact regions, and numbers their nodes
/// rank by rank. Collective.
Tetrahedra distribute(const std::vector<Tetrahedron>& cells, const Communicator& comm);

} // namespace lenz::mesh
