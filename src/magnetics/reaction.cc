#include "lenz/magnetics/reaction.h"

namespace lenz::magnetics {

Reaction::Reaction(std::shared_ptr<const Magnetostatics> problem, const Vector& h)
    : problem_(std::move(problem)),
      in_bodies_(space().body_laplacian(), {"the field in the iron", "bodies_"},
                 linalg::Cholesky{true}),
      everywhere_(problem_->tangent(h), {"the field in the iron", "iron_"}) {}

Points Reaction::points() const {
  Points all = space().points();
  for (int q = 0; q < count(all) && !shifts_.empty(); ++q)
    all[q] += shifts_[space().body_at(q)];
  return all;
}

// Fitting a potential first matters: the iron would multiply any error in B that is not a gradient
// by its permeability.
Matrix Reaction::polarisations(const Matrix& B) const {
  const linalg::SymmetricMatrix& laplacian = space().laplacian();
  const Matrix psi = in_bodies_.solve(space().loads(B));
  const Matrix charges = laplacian * (psi - everywhere_.solve(laplacian * psi));
  return space().gradients(in_bodies_.solve(charges));
}

} // namespace lenz::magnetics
