#pragma once

#include "lenz/core/algebra.h"
#include "lenz/mesh/grading.h"

#include <Eigen/SparseCore>

namespace lenz::mesh {

using LineMatrix = Eigen::SparseMatrix<double>;

/// ∫ N N xᵖ dx of Lagrange elements with evenly spaced nodes, or with `slopes` ∫ N' N' xᵖ dx.
LineMatrix line_integrals(const Lines& lines, int degree, bool slopes, int power = 0,
                          int n_gauss_points = 6);

/// The solutions of ∫ N' v' dx = λ ∫ N v dx with free ends, or with the last node tied to the
/// first. The first λ is exactly 0.
EigenPairs line_harmonics(const Lines& lines, int degree, bool closed);

} // namespace lenz::mesh
