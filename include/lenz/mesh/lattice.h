#pragma once

#include "lenz/linalg/fast_diagonalisation.h"
#include "lenz/mesh/block_grid.h"
#include "lenz/mesh/line_integrals.h"

namespace lenz::mesh {

/// The nodes of Lagrange elements on a grid, evenly spaced in each cell's coordinates. Every block
/// has its own, so they stand twice where blocks meet, and where a ring closes. If one block is a
/// whole ring, all must be.
///
/// A node has an index along the grid's three directions. Within a block it counts from that
/// block's first node, along the directions in the block's `order`.
class Lattice {
public:
  /// The nodes that two blocks share.
  struct Contact {
    std::array<int, 2> blocks; ///< ascending
    linalg::NodeBox nodes;     ///< in the grid
  };
  /// One of these, in the first block that has it and in another.
  struct Link {
    int contact;
    Index3 node;
  };

  Lattice(BlockGrid grid, int degree, int n_gauss_points);

  const BlockGrid& grid() const { return grid_; }
  int degree() const { return degree_; }
  /// The radius comes last, or else the longest direction.
  std::array<int, 3> order(int block) const {
    return grid_.banded_order(block, grid_.chart().cylindrical ? 0 : grid_.order(block)[2]);
  }
  /// Along one of a block's first two directions.
  EigenPairs harmonics(int block, int direction) const;
  /// Along its last: the stiffness, and what the eigenvalue of each other direction multiplies.
  std::array<LineMatrix, 3> last_matrices(int block) const;

  /// In the grid.
  linalg::NodeBox nodes_of(const Index3& cell) const {
    return {degree_ * cell, Index3::Constant(degree_ + 1)};
  }
  Index3 within(int block, const Index3& node) const {
    return Index3(node - blocks_[block].first)(order(block));
  }
  linalg::NodeBox within(int block, const linalg::NodeBox& nodes) const {
    return {within(block, nodes.first), nodes.size(order(block))};
  }

  const std::vector<Contact>& contacts() const { return contacts_; }
  std::vector<Link> links() const;

private:
  Lines lines(int block, int direction) const;
  bool is_angle(int block, int direction) const {
    return grid_.chart().cylindrical && order(block)[direction] == 1;
  }

  BlockGrid grid_;
  int degree_;
  int n_gauss_points_;
  std::vector<linalg::NodeBox> blocks_;
  std::vector<Contact> contacts_;
};

} // namespace lenz::mesh
