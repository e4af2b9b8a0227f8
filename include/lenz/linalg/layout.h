#pragma once

#include "lenz/core/communicator.h"

#include <algorithm>
#include <memory>

// PETSc's handles, as it declares them itself.
struct _p_PetscSF; // NOLINT(bugprone-reserved-identifier)

namespace lenz::linalg {

/// How the nodes of a mesh are distributed among ranks. Each node has `block` unknowns. A
/// distributed set of vectors is a Matrix that holds the owned rows, with a column for each vector.
struct Layout {
  Communicator comm;
  Range owned;
  int n_nodes = 0;
  int block = 1;

  int n_owned_rows() const { return block * owned.size(); }
  /// The layout in which each unknown is a node.
  Layout rows() const { return {comm, {block * owned.begin, block * owned.end}, block * n_nodes}; }
};

/// The layout in which each rank owns so many nodes, after those of the rank before. Collective.
Layout consecutive_layout(const Communicator& comm, int n_owned);

/// The ghost exchange: moves values between their owners and the nodes that this rank works on.
/// Collective.
class Exchange {
public:
  Exchange(const Layout& layout, const std::vector<int>& nodes);

  /// The rows of the listed nodes, in their order.
  Matrix fetch(const Matrix& owned) const;
  /// The owned rows of the sum of all ranks' values at their listed nodes.
  Matrix accumulate(const Matrix& listed) const;

private:
  std::shared_ptr<_p_PetscSF> forest_;
  Index n_owned_rows_;
  Index n_listed_rows_;
};

/// The distinct ones among some nodes, ascending.
template <typename Node>
std::vector<Node> distinct(std::vector<Node> nodes) {
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  return nodes;
}

/// How many nodes of an ascending list are below one.
template <typename Node>
int position_in(const std::vector<Node>& sorted, Node node) {
  return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), node) - sorted.begin());
}

/// Replaces each node by its position among the distinct ones, and returns those.
std::vector<int> localise(std::vector<int>& nodes);

} // namespace lenz::linalg
