#pragma once

#include "matrix_entries.h"

namespace lenz::linalg {

/// One triangle of a symmetric matrix, as MUMPS takes it. Entries at one place add up.
struct Triangle {
  int size = 0;
  int block = 1;         ///< so many unknowns in a row belong to one node
  std::vector<int> rows; ///< counted from 1
  std::vector<int> columns;
  std::vector<double> values;

  void add(const Entry& entry) {
    rows.push_back(entry.row + 1);
    columns.push_back(entry.column + 1);
    values.push_back(entry.value);
  }
};

/// A Cholesky factorisation by MUMPS's own interface, which can stop halfway as PETSc's cannot.
/// Failures are RunErrors that name the `purpose`.
class Mumps {
public:
  /// Factorises the sum of all ranks' triangles. Collective.
  Mumps(Triangle share, const Communicator& comm, std::string purpose);
  /// On this rank alone, eliminates all but the `outer` unknowns. `schur` becomes the matrix of
  /// those, in its upper triangle.
  Mumps(Triangle triangle, std::vector<int> outer, Matrix& schur, std::string purpose);

  /// Turns loads into solutions. Both are whole, and count on the first rank only.
  void solve(Matrix& values);

  /// The loads on the outer unknowns that stand for the given ones on all. `values` becomes what
  /// `expand` needs.
  Matrix condense(Matrix& values);
  /// Turns that into the solutions, given those of the outer unknowns.
  void expand(Matrix outer_values, Matrix& values);

private:
  struct Instance;

  void run(int job);
  void solve_half(int half, Matrix& values, Matrix& outer_values);

  std::shared_ptr<Instance> instance_;
  std::string purpose_;
};

} // namespace lenz::linalg
