#include "lenz/dynamics/damper_set.h"

namespace lenz::dynamics {
namespace {

/// The frequency of the real mode that is most compliant across an element.
double straining_omega(const Matrix& roots, const System& bare) {
  double omega = std::max(bare.highest_omega(), 1.0);
  double largest = 0;
  for (const int mode : bare.real_modes())
    if (const double compliance = roots.col(mode).squaredNorm() / square(bare.omega[mode]);
        bare.omega[mode] > 0 && compliance > largest) {
      largest = compliance;
      omega = bare.omega[mode];
    }
  return omega;
}

} // namespace

DamperSet::DamperSet(const model::Case& model, const ModalBasis& basis, const System& bare)
    : stiffness_(Matrix::Zero(bare.size(), bare.size())),
      impedance_(model::Impedance::none(bare.size())), amplitude_(model.mr.amplitude) {
  for (int a = 0; a < count(model.absorbers); ++a) {
    const model::Absorber& absorber = model.absorbers[a];
    absorbers_.emplace_back(basis.absorber_coordinates(a),
                            absorber.directions.transpose() *
                                (basis.absorber_shapes(a) - basis.shapes(absorber.at)));
  }
  for (const model::Damper& damper : model.dampers)
    add_damper(damper, basis, bare);
}

void DamperSet::add_damper(const model::Damper& damper, const ModalBasis& basis,
                           const System& bare) {
  const Index n = damper.directions.cols();
  Element element{Matrix(n * count(damper.links), bare.size())};
  element.roots = element.strokes;
  for (int k = 0; k < count(damper.links); ++k) {
    const model::Damper::Link& link = damper.links[k];
    Matrix stroke = basis.shapes(link.at);
    if (link.against)
      stroke -= basis.displacements({*link.against});
    if (damper.against_absorber)
      stroke -= basis.absorber_shapes(*damper.against_absorber);
    element.strokes.middleRows(n * k, n) = damper.directions.transpose() * stroke;
    element.roots.middleRows(n * k, n) =
        std::sqrt(link.share) * element.strokes.middleRows(n * k, n);
  }
  element.omega = damper.omega.value_or(straining_omega(element.roots, bare));

  const Matrix unit = element.roots.transpose() * element.roots;
  const model::Relaxation law(damper.loss_factor);
  impedance_.direct += damper.damping * unit;
  if (!damper.in_modes)
    stiffness_ += law.at_rest * damper.stiffness * unit;
  const Matrix gram = element.roots * element.roots.transpose();
  const Matrix independent =
      orthonormal_combinations(gram, 1e-10 * gram.trace()).colwise().normalized().transpose() *
      element.roots;
  for (Index j = 0; j < law.rates.size(); ++j) {
    const double tau = 1 / (law.rates[j] * element.omega);
    impedance_ +=
        {Matrix::Zero(bare.size(), bare.size()), Vector::Constant(independent.rows(), tau),
         std::sqrt(damper.stiffness * law.weights[j] * tau) * independent};
  }
  dampers_.push_back(std::move(element));
}

System DamperSet::attached(System system, const Settings& settings) const {
  if (dampers_.empty() && absorbers_.empty())
    return system;
  Elements& elements = system.elements.emplace(Elements{stiffness_, impedance_, {}});
  for (int a = 0; a < count(absorbers_); ++a) {
    const model::Absorber& absorber = settings.absorbers[a];
    const auto& [own, strokes] = absorbers_[a];
    elements.stiffness += absorber.stiffness * strokes.transpose() * strokes;
    elements.impedance.direct += absorber.damping * strokes.transpose() * strokes;
    system.omega.segment(own.begin, own.size())
        .setConstant(std::sqrt(absorber.stiffness / absorber.mass));
    system.damping_ratios.segment(own.begin, own.size()).setZero();
    elements.stiffness.diagonal().segment(own.begin, own.size()).array() -=
        absorber.stiffness / absorber.mass;
  }
  for (int d = 0; d < count(dampers_); ++d)
    if (const double force = settings.yield_forces[d]; force > 0)
      elements.sliders.push_back({dampers_[d].strokes, force, equivalent_damping(d, force)});
  return system;
}

} // namespace lenz::dynamics
