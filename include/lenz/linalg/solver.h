#pragma once

#include "lenz/linalg/transfer.h"

#include <optional>
#include <variant>

struct _p_KSP; // NOLINT(bugprone-reserved-identifier)

namespace lenz::linalg {

/// A sparse Cholesky factorisation, by MUMPS (Amestoy, Duff, L'Excellent and Koster, 2001).
struct Cholesky {
  /// MUMPS's own choice of ordering takes very long over a matrix of many unconnected pieces.
  bool minimum_fill = false;
};

/// Conjugate gradients with p-multigrid: one step to linear elements, and from there BoomerAMG
/// (Henson and Yang, 2002).
struct Multigrid {
  Transfer from_linear;
  double tolerance; ///< relative, in the norm of energy
};

/// What a solver does unless PETSc's options say otherwise.
using Method = std::variant<Cholesky, Multigrid>;

/// Solves with a positive definite matrix, by a KSP of PETSc's. Collective.
class Solver {
public:
  /// From the owned rows of some right-hand sides to those of the solutions.
  using Inverse = std::function<Matrix(const Eigen::Ref<const Matrix>&)>;

  struct Name {
    std::string purpose; ///< for errors
    std::string prefix;  ///< of the PETSc options that apply to it
  };

  Solver(const SymmetricMatrix& matrix, const Name& name, const Method& method = {});
  /// With an exact inverse as the preconditioner. The matrix is assembled only if options ask for
  /// iterations, or for another preconditioner.
  Solver(const Layout& layout, Inverse inverse, const std::function<SymmetricMatrix()>& matrix,
         const Name& name);
  /// Adopts one that is set up.
  Solver(const Layout& layout, std::shared_ptr<_p_KSP> solver, std::string purpose);

  /// Throws a RunError if it fails.
  Matrix solve(const Matrix& right_hand_sides) const;

private:
  void set_up(_p_Mat* matrix) const;
  void require_convergence() const;

  Layout layout_;
  std::string purpose_;
  std::shared_ptr<_p_KSP> solver_;
  std::shared_ptr<Inverse> inverse_;
};

} // namespace lenz::linalg
