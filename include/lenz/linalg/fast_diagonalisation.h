#pragma once

#include "lenz/core/communicator.h"
#include "lenz/linalg/cell_bands.h"

namespace lenz::linalg {

/// Some nodes of a lattice. They are numbered fastest along the first direction.
struct NodeBox {
  Eigen::Array3i first = Eigen::Array3i::Zero();
  Eigen::Array3i size = Eigen::Array3i::Zero();

  int n_nodes() const { return size.prod(); }
  int number(const Eigen::Array3i& node) const {
    const Eigen::Array3i steps = node - first;
    return steps[0] + size[0] * (steps[1] + size[1] * steps[2]);
  }
  Eigen::Array3i node(int number) const {
    return first +
           Eigen::Array3i(number % size[0], number / size[0] % size[1], number / size[0] / size[1]);
  }
  bool contains(const Eigen::Array3i& node) const {
    return (node >= first).all() && (node < first + size).all();
  }
  /// Grows to hold another box too.
  void extend(const NodeBox& other);
};

/// The number of each box's first node, if they follow one another; then that of all nodes.
std::vector<int> first_numbers(const std::vector<NodeBox>& boxes);

/// The nodes that each rank works on, box after box. Where boxes overlap, their loads add up.
class NodeBoxes {
public:
  NodeBoxes() = default;
  /// Collective.
  NodeBoxes(const std::vector<NodeBox>& own, const Communicator& comm);

  /// Without the empty ones.
  const std::vector<NodeBox>& of(int rank) const { return boxes_[rank]; }
  /// Of this rank.
  int n_nodes() const { return n_nodes_; }

private:
  std::vector<std::vector<NodeBox>> boxes_;
  int n_nodes_ = 0;
};

/// Fast diagonalisation (Lynch, Rice and Thomas, 1964) of a sum of tensor products on a lattice:
/// two directions are diagonalised, which leaves a banded system along the third for each pair of
/// harmonics.
///
/// A rank transforms its own nodes along the first direction, and does all else for a range of that
/// direction's harmonics. All members are collective.
class FastDiagonalisation {
public:
  /// The factorised systems for some pairs of eigenvalues.
  using Bands = std::function<CellBands(const Eigen::ArrayXd& first, const Eigen::ArrayXd& second)>;

  /// The `harmonics` have a row for each node. Those of rank 0 count.
  FastDiagonalisation(std::array<EigenPairs, 2> harmonics, const Bands& bands,
                      const Communicator& comm);

  /// Each column is solved on its own.
  void solve(const NodeBoxes& from, const Eigen::Ref<const Matrix>& loads, const NodeBoxes& to,
             Eigen::Ref<Matrix> values) const;
  /// This rank's term of the solutions on the nodes of some boxes, for a unit load on each of them.
  /// All ranks pass the same boxes.
  Matrix inverse_term(const std::vector<NodeBox>& boxes) const;

private:
  class Transposition;

  Communicator comm_;
  std::array<Matrix, 2> shapes_;
  Range own_; ///< harmonics of the first direction
  CellBands bands_;
  /// Kept between solves, since fresh pages cost as much as filling them.
  mutable Eigen::ArrayXXd spectra_;
  mutable std::array<Vector, 2> buffers_;
};

} // namespace lenz::linalg
