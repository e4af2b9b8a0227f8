#include "lenz/structure/nodal_motions.h"

namespace lenz::structure {

Matrix NodalMotions::displacements(const std::vector<model::PartPoint>& points) const {
  // Stencils are large, so they are made twice instead of being kept.
  std::vector<int> triples;
  for (const model::PartPoint& point : points)
    for (const Stencil::Term& term : mesh_.stencil(point).terms)
      triples.push_back(term.triple);
  // A row for each motion, so that each term reads its values in one run.
  const Matrix values =
      linalg::Exchange(layout_, linalg::localise(triples)).fetch(values_).transpose();

  Matrix result(3 * count(points), size());
  Eigen::MatrixX3d shift(size(), 3);
  Eigen::MatrixX3d turn(size(), 3);
  auto triple = triples.begin();
  for (int p = 0; p < count(points); ++p) {
    const Stencil stencil = mesh_.stencil(points[p]);
    shift.setZero();
    turn.setZero();
    for (const Stencil::Term& term : stencil.terms) {
      const auto own = Eigen::MatrixX3d::Map(values.col(3 * *triple++).data(), size(), 3);
      if (term.shift != 0)
        shift += term.shift * own;
      if (term.turn != 0)
        turn += term.turn * own;
      if (!term.curl.isZero(0))
        turn -= own.lazyProduct(cross_matrix(term.curl));
    }
    shift += turn.lazyProduct(cross_matrix(points[p].position - stencil.anchor));
    result.middleRows<3>(3 * p) = shift.transpose();
  }
  return result;
}

Matrix unit_forces(const StructureMesh& mesh, const linalg::Layout& layout,
                   const std::vector<model::PartPoint>& points) {
  Matrix loads = Matrix::Zero(layout.n_owned_rows(), 3 * count(points));
  for (int p = 0; p < count(points); ++p) {
    const Stencil stencil = mesh.stencil(points[p]);
    for (const Stencil::Term& term : stencil.terms)
      if (layout.owned.contains(term.triple))
        loads.block<3, 3>(3 * (term.triple - layout.owned.begin), 3 * p) +=
            term.displacement(points[p].position - stencil.anchor).transpose();
  }
  return loads;
}

} // namespace lenz::structure
