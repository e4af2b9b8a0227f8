#pragma once

#include "lenz/core/algebra.h"
#include "lenz/mesh/grading.h"

#include <Eigen/SparseCore>

#include <array>

namespace lenz::mesh {

/// The nodes of Lagrange elements on all cells between three families of straight lines at right
/// angles. They are evenly spaced in each cell, and numbered fastest along the first family.
struct Lattice {
  std::array<Lines, 3> lines;
  int degree;

  int n_nodes(int d) const { return degree * (count(lines[d]) - 1) + 1; }
};

using LineMatrix = Eigen::SparseMatrix<double>;

/// ∫ N N xᵖ dx of such elements along one line, or with `slopes` ∫ N' N' xᵖ dx.
LineMatrix line_integrals(const Lines& lines, int degree, bool slopes, int power = 0);

} // namespace lenz::mesh
