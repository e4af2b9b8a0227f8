#pragma once

#include "lenz/linalg/transfer.h"

#include <optional>

namespace lenz::fem {

/// Homogeneous linear constraints between unknowns, as deal.II's AffineConstraints. A rank must
/// know all that concern the unknowns which it assembles.
///
/// They are condensed out of matrices and loads. A constrained unknown keeps its row, in which it
/// is 0 until the solution is distributed.
class Constraints {
public:
  struct Term {
    int unknown;
    double coefficient;
    /// How large the unknown is beside the others, such as 1/m for a rotation among displacements.
    double scale = 1;
  };
  using Terms = std::vector<Term>;

  explicit Constraints(const linalg::Layout& layout);

  /// Requires that all terms sum to 0, by solving for one of the `followers`. False if earlier
  /// constraints leave none of those free enough; the equation is then left out.
  bool add(const Terms& followers, const Terms& leaders = {});
  /// Must follow the last `add`. Collective, as are all that follow but `add_to`.
  void close();

  const linalg::Layout& layout() const { return layout_; }

  /// A zero matrix with room for the condensed cliques.
  linalg::SymmetricMatrix
  matrix(std::vector<linalg::Clique> cliques,
         linalg::SymmetricMatrix::Storage storage = linalg::SymmetricMatrix::Storage::upper) const;
  /// As `SymmetricMatrix::add`.
  void add_to(linalg::SymmetricMatrix& matrix, const linalg::Clique& nodes,
              const Matrix& values) const;
  /// Puts 1 on the diagonal of the constrained rows, so that the matrix can be solved with.
  void add_diagonal(linalg::SymmetricMatrix& matrix) const;

  Matrix condensed(Matrix loads) const;
  /// With the constrained unknowns filled in.
  Matrix distributed(Matrix values) const;

  /// As `Transfer::prolongation`, for condensed matrices.
  linalg::Transfer prolongation(std::vector<linalg::Entry> weights) const;

private:
  struct Lines;

  /// With the nodes that its constrained unknowns follow, ascending; empty if it has none of those.
  linalg::Clique reach(const linalg::Clique& nodes) const;
  bool has_constrained(int node) const;

  linalg::Layout layout_;
  std::shared_ptr<Lines> lines_;
  std::optional<linalg::Transfer> expansion_; ///< none without constraints
};

} // namespace lenz::fem
