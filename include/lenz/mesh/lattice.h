#pragma once

#include "lenz/linalg/separation.h"
#include "lenz/mesh/block_grid.h"

namespace lenz::mesh {

/// The nodes of Lagrange elements on a Cartesian grid, evenly spaced in each cell. Every block has
/// its own, so they stand twice where blocks meet.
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

  Lattice(BlockGrid grid, int degree);

  const BlockGrid& grid() const { return grid_; }
  int degree() const { return degree_; }
  /// The longest direction comes last.
  std::array<int, 3> order(int block) const {
    return grid_.separation_order(block, grid_.order(block)[2]);
  }
  Lines lines(int block, int direction) const;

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
  /// Each counts once.
  int n_nodes() const;

private:
  BlockGrid grid_;
  int degree_;
  std::vector<linalg::NodeBox> blocks_;
  std::vector<Contact> contacts_;
};

} // namespace lenz::mesh
