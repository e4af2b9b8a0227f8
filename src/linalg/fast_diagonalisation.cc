#include "lenz/linalg/fast_diagonalisation.h"

#include "lenz/linalg/runtime.h"

#include <petscsys.h>

namespace lenz::linalg {
namespace {

/// The products of the values of some harmonics at any two nodes: a row for each pair of a node in
/// `a` and one in `b`, along direction `d`.
Matrix pair_products(const Eigen::Ref<const Matrix>& shapes, const NodeBox& a, const NodeBox& b,
                     int d) {
  Matrix products(a.size[d] * b.size[d], shapes.cols());
  for (int k = 0; k < b.size[d]; ++k)
    products.middleRows(k * a.size[d], a.size[d]) =
        shapes.middleRows(a.first[d], a.size[d]) * shapes.row(b.first[d] + k).asDiagonal();
  return products;
}

} // namespace

void NodeBox::extend(const NodeBox& other) {
  if (n_nodes() == 0)
    *this = other;
  const Eigen::Array3i end = (first + size).max(other.first + other.size);
  first = first.min(other.first);
  size = end - first;
}

std::vector<int> first_numbers(const std::vector<NodeBox>& boxes) {
  std::vector<int> starts{0};
  for (const NodeBox& box : boxes)
    starts.push_back(starts.back() + box.n_nodes());
  return starts;
}

NodeBoxes::NodeBoxes(const std::vector<NodeBox>& own, const Communicator& comm) {
  std::vector<NodeBox> filled;
  for (const NodeBox& box : own)
    if (box.n_nodes() > 0) {
      filled.push_back(box);
      n_nodes_ += box.n_nodes();
    }
  const std::vector<NodeBox> all = comm.gather(filled);
  auto next = all.begin();
  for (const int n : comm.gather(std::vector{count(filled)})) {
    boxes_.emplace_back(next, next + n);
    next += n;
  }
}

/// Values that have been transformed along the first direction only. They lie with the ranks of
/// their nodes, or with those of their harmonics.
class FastDiagonalisation::Transposition {
public:
  enum Side { nodes, harmonics };

  Transposition(const FastDiagonalisation& solver, const NodeBoxes& boxes, Index n_columns)
      : solver_(solver), comm_(solver.comm_), boxes_(boxes), n_columns_(n_columns) {
    for (const Side side : {nodes, harmonics}) {
      starts_[side] = {0};
      for (int rank = 0; rank < comm_.size(); ++rank) {
        int n = 0;
        for (const NodeBox& box : boxes_of(side, rank))
          n += box.size[1] * box.size[2];
        sizes_[side].push_back(n * harmonics_of(side, rank).size() * static_cast<int>(n_columns));
        starts_[side].push_back(starts_[side].back() + sizes_[side].back());
      }
      if (buffer(side).size() < starts_[side].back())
        buffer(side).resize(starts_[side].back());
    }
  }

  void move_to(Side side) const {
    const Side from = side == nodes ? harmonics : nodes;
    if (comm_.size() > 1)
      MPI_Alltoallv(buffer(from).data(), sizes_[from].data(), starts_[from].data(), MPI_DOUBLE,
                    buffer(side).data(), sizes_[side].data(), starts_[side].data(), MPI_DOUBLE,
                    comm_.handle());
  }

  /// Visits the values of each box, with the first direction's shapes there, the column that they
  /// belong to, and the number of the box's first node.
  template <typename Visit>
  void for_boxes(Side side, const Visit& visit) const {
    double* next = buffer(side).data();
    for (int rank = 0; rank < comm_.size(); ++rank) {
      const Range range = harmonics_of(side, rank);
      for (Index column = 0; column < n_columns_ && range.size() > 0; ++column) {
        int node = 0;
        for (const NodeBox& box : boxes_of(side, rank)) {
          Eigen::Map<Matrix> values(next, range.size(), box.size[1] * box.size[2]);
          visit(box, values,
                solver_.shapes_[0].block(box.first[0], range.begin, box.size[0], range.size()),
                column, node);
          next += values.size();
          node += box.n_nodes();
        }
      }
    }
  }

private:
  Vector& buffer(Side side) const { return solver_.buffers_[comm_.size() > 1 ? side : nodes]; }
  const std::vector<NodeBox>& boxes_of(Side side, int other) const {
    return boxes_.of(side == nodes ? comm_.rank() : other);
  }
  Range harmonics_of(Side side, int other) const {
    return side == nodes ? comm_.local_range(static_cast<int>(solver_.shapes_[0].cols()), other)
                         : solver_.own_;
  }

  const FastDiagonalisation& solver_;
  const Communicator& comm_;
  const NodeBoxes& boxes_;
  Index n_columns_;
  std::array<std::vector<int>, 2> sizes_;
  std::array<std::vector<int>, 2> starts_;
};

FastDiagonalisation::FastDiagonalisation(std::array<EigenPairs, 2> harmonics, const Bands& bands,
                                         const Communicator& comm)
    : comm_(comm), own_(comm.local_range(count(harmonics[0].values))) {
  for (int d = 0; d < 2; ++d) {
    shapes_[d] = std::move(harmonics[d].vectors);
    comm.broadcast(shapes_[d]);
  }
  const Vector& second = harmonics[1].values;
  bands_ = bands(harmonics[0].values.segment(own_.begin, own_.size()).replicate(second.size(), 1),
                 second.transpose().replicate(own_.size(), 1).reshaped());
}

void FastDiagonalisation::solve(const NodeBoxes& from, const Eigen::Ref<const Matrix>& loads,
                                const NodeBoxes& to, Eigen::Ref<Matrix> values) const {
  constexpr Index batch = 3;
  const Index n_layers = bands_.n_nodes();
  const auto for_layers = [&](const Transposition& halves, const auto& visit) {
    halves.for_boxes(Transposition::harmonics, [&](const NodeBox& box, auto& half,
                                                   const auto& /*shapes*/, Index column, int) {
      for (int k = 0; k < box.size[2]; ++k)
        visit(half.middleCols(k * box.size[1], box.size[1]),
              shapes_[1].middleRows(box.first[1], box.size[1]),
              Matrix::Map(&spectra_(0, column * n_layers + box.first[2] + k), own_.size(),
                          shapes_[1].cols()));
    });
  };
  spectra_.resize(own_.size() * shapes_[1].cols(), batch * n_layers);
  values.setZero();
  // For PETSc's log: both ways, the dense transforms along the first and the second direction.
  const double products =
      1.0 * (from.n_nodes() + to.n_nodes()) * count(shapes_[0].row(0)) +
      2.0 * count(spectra_.col(0)) * count(shapes_[1].col(0)) * static_cast<double>(n_layers);
  check(PetscLogFlops(2 * products * static_cast<double>(loads.cols())));
  for (Index first = 0; first < loads.cols(); first += batch) {
    const Index n = std::min(batch, loads.cols() - first);
    const Transposition in(*this, from, n);
    in.for_boxes(Transposition::nodes, [&](const NodeBox& box, auto& half, const auto& shapes,
                                           Index column, int node) {
      half.noalias() = shapes.transpose() * Matrix::Map(loads.col(first + column).data() + node,
                                                        box.size[0], half.cols());
    });
    in.move_to(Transposition::harmonics);
    spectra_.leftCols(n * n_layers).setZero();
    for_layers(in, [](auto half, const auto& shapes, auto spectrum) {
      spectrum.noalias() += half * shapes;
    });
    bands_.solve(spectra_.leftCols(n * n_layers));

    const Transposition out(*this, to, n);
    for_layers(out, [](auto half, const auto& shapes, auto spectrum) {
      half.noalias() = spectrum * shapes.transpose();
    });
    out.move_to(Transposition::nodes);
    out.for_boxes(Transposition::nodes, [&](const NodeBox& box, auto& half, const auto& shapes,
                                            Index column, int node) {
      Matrix::Map(&values(node, first + column), box.size[0], half.cols()).noalias() +=
          shapes * half;
    });
  }
}

Matrix FastDiagonalisation::inverse_term(const std::vector<NodeBox>& boxes) const {
  const std::vector<int> starts = first_numbers(boxes);
  Matrix inverse = Matrix::Zero(starts.back(), starts.back());
  Eigen::ArrayXXd spectra(own_.size() * shapes_[1].cols(), bands_.n_nodes());
  for (int j = 0; j < count(boxes) && own_.size() > 0; ++j) {
    const NodeBox& b = boxes[j];
    std::vector<std::array<Matrix, 2>> pairs;
    pairs.reserve(boxes.size());
    for (const NodeBox& a : boxes)
      pairs.push_back({pair_products(shapes_[0].middleCols(own_.begin, own_.size()), a, b, 0),
                       pair_products(shapes_[1], a, b, 1)});
    for (int loaded = 0; loaded < b.size[2]; ++loaded) {
      spectra.setZero().col(b.first[2] + loaded).setOnes();
      bands_.solve(spectra);
      for (int i = 0; i < count(boxes); ++i) {
        const NodeBox& a = boxes[i];
        const auto& [first, second] = pairs[i];
        for (int layer = 0; layer < a.size[2]; ++layer) {
          const auto spectrum =
              Matrix::Map(&spectra(0, a.first[2] + layer), own_.size(), shapes_[1].cols());
          const Matrix sums = first.rows() < second.rows()
                                  ? Matrix(Matrix(first * spectrum) * second.transpose())
                                  : Matrix(first * Matrix(spectrum * second.transpose()));
          for (int k = 0; k < sums.cols(); ++k)
            inverse.block(starts[i] + a.size[0] * (k % a.size[1] + a.size[1] * layer),
                          starts[j] + b.size[0] * (k / a.size[1] + b.size[1] * loaded), a.size[0],
                          b.size[0]) = Matrix::Map(&sums(0, k), a.size[0], b.size[0]);
        }
      }
    }
  }
  return inverse;
}

} // namespace lenz::linalg
