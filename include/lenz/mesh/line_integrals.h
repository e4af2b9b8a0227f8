#pragma once

#include "lenz/core/algebra.h"
#include "lenz/mesh/grading.h"

#include <Eigen/SparseCore>

namespace lenz::mesh {

using LineMatrix = Eigen::SparseMatrix<double>;

/// ∫ N N xᵖ dx of Lagrange elements with evenly spaced nodes, or with `slopes` ∫ N' N' xᵖ dx.
LineMatrix line_integrals(const Lines& lines, int degree, bool slopes, int power = 0);

} // namespace lenz::mesh
