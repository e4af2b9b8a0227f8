#pragma once

#include "lenz/linalg/linear_subspace.h"

namespace lenz::linalg {

/// Solves with a positive definite matrix, by default through MUMPS. Collective.
class Solver {
public:
  /// From the owned rows of some right-hand sides to those of the solutions.
  using Method = std::function<Matrix(const Matrix&)>;

  /// MUMPS's own choice of ordering takes very long over a matrix of many unconnected pieces.
  enum class Ordering { automatic, minimum_fill };

  /// `purpose` names the solver in errors; PETSc options that begin with `prefix` apply to it.
  Solver(const SymmetricMatrix& matrix, const std::string& purpose, const std::string& prefix,
         Ordering ordering = Ordering::automatic);
  /// Conjugate gradients with multigrid, to a relative `tolerance` in energy. The matrix is that of
  /// quadratic elements, and must have full storage. Below the linear ones it coarsens
  /// algebraically.
  static Solver multigrid(const SymmetricMatrix& matrix, const LinearSubspace& linear,
                          const std::string& purpose, const std::string& prefix, double tolerance);
  Solver(const Communicator& comm, Method method, std::string purpose)
      : comm_(comm), method_(std::move(method)), purpose_(std::move(purpose)) {}

  /// Whether the user has given PETSc options for the solver with this prefix. It is then PETSc's.
  static bool has_options(const std::string& prefix);

  /// Throws a RunError if it fails.
  Matrix solve(const Matrix& right_hand_sides) const;

private:
  Communicator comm_;
  Method method_;
  std::string purpose_;
};

} // namespace lenz::linalg
