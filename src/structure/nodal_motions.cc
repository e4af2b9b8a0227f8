#include "lenz/structure/nodal_motions.h"

namespace lenz::structure {

// Stencils are large, so they are made for some points at a time.
Matrix NodalMotions::displacements(const std::vector<model::PartPoint>& points) const {
  constexpr int batch = 16384;
  Matrix result(3 * count(points), size());
  for (int first = 0; unknowns_.layout().comm.max(count(points) - first) > 0; first += batch) {
    const int begin = std::min(first, count(points));
    const int end = std::min(first + batch, count(points));
    result.middleRows(3 * begin, 3 * (end - begin)) =
        at({points.begin() + begin, points.begin() + end});
  }
  return result;
}

Matrix NodalMotions::at(const std::vector<model::PartPoint>& points) const {
  std::vector<Stencil> stencils(points.size());
  std::vector<int> triples;
  for (int p = 0; p < count(points); ++p) {
    stencils[p] = mesh_.stencil(points[p]);
    for (const Stencil::Term& term : stencils[p].terms)
      triples.push_back(unknowns_[term.triple]);
  }
  // A row for each motion, so that each term reads its values in one run.
  const Matrix values =
      linalg::Exchange(unknowns_.layout(), linalg::localise(triples)).fetch(values_).transpose();

  Matrix result(3 * count(points), size());
  Eigen::MatrixX3d shift(size(), 3);
  Eigen::MatrixX3d turn(size(), 3);
  auto triple = triples.begin();
  for (int p = 0; p < count(points); ++p) {
    const Stencil& stencil = stencils[p];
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

Matrix unit_forces(const StructureMesh& mesh, const Unknowns& unknowns,
                   const std::vector<model::PartPoint>& points) {
  const Range owned = unknowns.layout().owned;
  Matrix loads = Matrix::Zero(3 * owned.size(), 3 * count(points));
  for (int p = 0; p < count(points); ++p) {
    const Stencil stencil = mesh.stencil(points[p]);
    for (const Stencil::Term& term : stencil.terms)
      if (const int place = unknowns[term.triple]; owned.contains(place))
        loads.block<3, 3>(3 * (place - owned.begin), 3 * p) +=
            term.displacement(points[p].position - stencil.anchor).transpose();
  }
  return unknowns.constraints().condensed(std::move(loads));
}

} // namespace lenz::structure
