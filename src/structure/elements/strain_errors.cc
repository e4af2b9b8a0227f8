#include "lenz/structure/elements/strain_errors.h"

namespace lenz::structure {
namespace {

/// The nine strains at each node of a cell: three rows for each node and for each vector.
Matrix nodal_strains(const geometry::CellMesh& mesh, const geometry::Cell& cell,
                     const Matrix& displacements) {
  const int n = count(cell.nodes);
  Matrix strains(3 * n, 3 * displacements.cols());
  for (int k = 0; k < n; ++k) {
    // A curved cell may be singular at its very corners.
    const Vec3 at = 0.99 * cell.reference().nodes[k] + 0.01 * cell.reference().center;
    const Mat3 inverse = mesh.at(cell, at).tangents.inverse();
    const Eigen::MatrixX3d gradients =
        geometry::shape_functions(cell.kind, at).rightCols<3>().lazyProduct(inverse);
    for (Index v = 0; v < displacements.cols(); ++v) {
      const Mat3 slope = displacements.col(v).reshaped(3, n).lazyProduct(gradients);
      strains.block<3, 3>(3 * k, 3 * v) = slope + slope.transpose();
    }
  }
  return strains;
}

} // namespace

Vector strain_errors(const MeshPatch& solid, const Unknowns& unknowns, const Matrix& vectors) {
  const geometry::CellMesh& mesh = solid.mesh();
  const linalg::Layout& layout = unknowns.layout();
  const Range own = layout.comm.local_range(solid.n_cells());
  std::vector<int> triples;
  for (int c = own.begin; c < own.end; ++c)
    for (const int triple : solid.triples(c))
      triples.push_back(unknowns[triple]);
  const linalg::Exchange exchange(layout, linalg::localise(triples));
  const Matrix displacements = exchange.fetch(unknowns.constraints().distributed(vectors));

  const auto for_cells = [&](const auto& visit) {
    auto triple = triples.begin();
    for (int c = own.begin; c < own.end; ++c) {
      std::vector<int> rows(3 * mesh.cells[c].nodes.size());
      for (int row = 0; row < count(rows); ++row)
        rows[row] = 3 * triple[row / 3] + row % 3;
      triple += count(rows) / 3;
      visit(c, rows, nodal_strains(mesh, mesh.cells[c], displacements(rows, Eigen::all)));
    }
  };
  const Index n = 3 * vectors.cols();
  Matrix sums = Matrix::Zero(displacements.rows(), n + 1);
  for_cells([&](int /*cell*/, const std::vector<int>& rows, const Matrix& strains) {
    sums(rows, Eigen::seqN(0, n)) += strains;
    sums(rows, n).array() += 1;
  });
  sums = exchange.fetch(exchange.accumulate(sums));
  const Matrix means = sums.col(n).cwiseInverse().asDiagonal() * sums.leftCols(n);
  Vector errors = Vector::Zero(solid.n_cells());
  for_cells([&](int c, const std::vector<int>& rows, const Matrix& strains) {
    errors[c] = mesh.measure(mesh.cells[c]) * (strains - means(rows, Eigen::all)).squaredNorm();
  });
  return layout.comm.sum(errors);
}

} // namespace lenz::structure
