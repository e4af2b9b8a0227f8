#pragma once

#include "lenz/linalg/layout.h"

struct _p_Mat; // NOLINT(bugprone-reserved-identifier)

namespace lenz::linalg {

/// The nodes that one cell or spring couples.
using Clique = std::vector<int>;

/// A distributed sparse symmetric matrix. All members but `add` are collective.
class SymmetricMatrix {
public:
  /// Direct solvers need one triangle only; multigrid needs both.
  enum class Storage { upper, full };

  /// A zero matrix with room for the cliques of all ranks.
  SymmetricMatrix(const Layout& layout, const std::vector<Clique>& cliques,
                  Storage storage = Storage::upper);

  /// A zero matrix with the same pattern.
  SymmetricMatrix zero_copy() const { return duplicate(false); }
  /// A matrix with the same values, to which more may be added.
  SymmetricMatrix copy() const { return duplicate(true); }

  /// The same matrix in full storage.
  SymmetricMatrix in_full() const;
  /// This plus a multiple of another with the same pattern.
  SymmetricMatrix plus(double factor, const SymmetricMatrix& other) const;

  /// Adds a symmetric matrix on the unknowns of some nodes, listed node by node.
  void add(const Clique& nodes, const Matrix& values);
  /// Must follow the last `add`.
  void finish();

  Matrix operator*(const Matrix& vectors) const;
  /// Xᵀ A X.
  Matrix project(const Matrix& X) const { return layout_.comm.sum(X.transpose() * (*this * X)); }
  /// The owned part of the diagonal.
  Vector diagonal() const;

  const Layout& layout() const { return layout_; }
  _p_Mat* handle() const { return matrix_.get(); }

private:
  SymmetricMatrix duplicate(bool values) const;

  Layout layout_;
  Storage storage_;
  std::shared_ptr<_p_Mat> matrix_;
};

} // namespace lenz::linalg
