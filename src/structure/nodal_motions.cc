#include "lenz/structure/nodal_motions.h"

namespace lenz::structure {

// Stencils are large, so they are made for some points at a time.
Matrix NodalMotions::displacements(const std::vector<model::PartPoint>& points) const {
  constexpr int batch = 16384;
  Matrix result(3 * count(points), size());
  for (int first = 0; layout_.comm.max(count(points) - first) > 0; first += batch) {
    const int begin = std::min(first, count(points));
    const int end = std::min(first + batch, count(points));
    result.middleRows(3 * begin, 3 * (end - begin)) =
        at({points.begin() + begin, points.begin() + end});
  }
  return result;
}

Matrix NodalMotions::at(const std::vector<model::PartPoint>& points) const {
  const std::vector<Stencil> stencils = mesh_.stencils(points);
  std::vector<int> triples;
  for (const Stencil& stencil : stencils)
    for (const Stencil::Term& term : stencil.terms)
      triples.push_back(term.triple);
  // A row for each motion, so that each term reads its values in one run.
  const Matrix values =
      linalg::Exchange(layout_, linalg::localise(triples)).fetch(values_).transpose();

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

Matrix unit_forces(const StructureMesh& mesh, const linalg::Layout& layout,
                   const std::vector<model::PartPoint>& points) {
  struct Load {
    int point;
    int triple;
    Mat3 forces;
  };
  const Range share = layout.comm.local_range(count(points));
  std::vector<Load> terms;
  int p = share.begin;
  for (const Stencil& stencil :
       mesh.stencils({points.begin() + share.begin, points.begin() + share.end})) {
    for (const Stencil::Term& term : stencil.terms)
      terms.push_back(
          {p, term.triple, term.displacement(points[p].position - stencil.anchor).transpose()});
    ++p;
  }
  Matrix loads = Matrix::Zero(layout.n_owned_rows(), 3 * count(points));
  for (const Load& load : layout.comm.gather(terms))
    if (layout.owned.contains(load.triple))
      loads.block<3, 3>(3 * (load.triple - layout.owned.begin), 3 * load.point) += load.forces;
  return loads;
}

} // namespace lenz::structure
