#pragma once

#include "lenz/core/algebra.h"

#include <array>

namespace lenz::geometry {

/// All cells are quadratic. The nodes of a line, quadrilateral or hexahedron form a lattice whose
/// first coordinate runs fastest. A triangle has its corners, then the middles of the edges 01, 12
/// and 20; a tetrahedron those of 03, 13 and 23 too. A prism is three layers of a triangle's.
enum class CellKind { line, triangle, quadrilateral, tetrahedron, hexahedron, prism };

/// The corners between which those middles lie.
inline constexpr std::array<std::array<int, 2>, 6> simplex_edges{
    {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};

/// A row for each node: its shape function, then that function's three derivatives.
using Shapes = Eigen::Matrix<double, Eigen::Dynamic, 4, 0, 27, 4>;
Shapes shape_functions(CellKind kind, const Vec3& at);

/// A kind of cell in its own coordinates, which run from 0 to 1. Those that it lacks are 0.
struct ReferenceCell {
  /// A face or an edge, which faces outwards.
  struct Facet {
    CellKind kind;
    std::vector<int> nodes;
  };

  int dimension = 0;
  Points nodes;
  std::vector<int> corners; ///< among the nodes, ascending
  /// For each node, the pairs of corners that it lies midway between, as positions in `corners`.
  std::vector<std::vector<std::array<int, 2>>> between;
  std::vector<Facet> facets;
  /// The order of nodes that turns the cell inside out.
  std::vector<int> mirrored;
  Vec3 center;
  /// deal.II's quadrature, exact to the fourth degree or above: Gauss's along a line, and that of
  /// Witherden and Vincent (2015) with 6 points in a triangle and 14 in a tetrahedron.
  Points points;
  std::vector<double> weights;

  bool is_simplex() const { return count(corners) == dimension + 1; }
  /// The node at a point.
  int node_at(const Vec3& at) const;
};

const ReferenceCell& reference_cell(CellKind kind);

/// How far coordinates lie outside a cell; not above 0 if they are in it.
double excess(CellKind kind, const Vec3& at);

} // namespace lenz::geometry
