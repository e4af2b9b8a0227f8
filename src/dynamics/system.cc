#include "lenz/dynamics/system.h"

#include "lenz/core/dense.h"
#include "lenz/model/measurements.h"
#include <Eigen/LU>

namespace lenz::dynamics {
namespace {

void keep_complex_modes(const Keeper& keep, System& system) {
  if (keep.lacks("gains")) {
    system.gains.resize(0);
    system.measured_residual = {};
    return;
  }
  Matrix parts(system.gains.size(), 2);
  parts.col(0) = system.gains.real();
  parts.col(1) = system.gains.imag();
  keep("gains", parts);
  system.gains = parts.col(0) + Complex(0, 1) * parts.col(1);
  keep("measured_residual_begin", system.measured_residual.begin);
  keep("measured_residual_end", system.measured_residual.end);
}

/// Turns S q = f, the equations of real modes at ω, into those of the system's complex modes.
void apply_gains(const System& system, double omega, ComplexMatrix& S, ComplexVector& f) {
  for (Index i = 0; i < system.gains.size(); ++i) {
    const Complex g = system.gains[i];
    if (g == 1.0)
      continue;
    const double own = system.omega[i];
    const Complex factor(g.real(), g.imag() * omega / own);
    const Complex alone(square(own) - square(omega), 2 * system.damping_ratios[i] * own * omega);
    S.row(i) *= factor;
    S(i, i) += (1.0 - factor) * alone;
    f[i] *= factor;
  }
}

} // namespace

model::Impedance System::impedance() const {
  model::Impedance Z = dampers;
  Z.direct.diagonal() += 2 * damping_ratios.cwiseProduct(omega);
  if (gyroscopic.size() > 0)
    Z.direct += spindle_speed * gyroscopic;
  if (elements) {
    Z += elements->impedance;
    for (const Slider& slider : elements->sliders)
      Z.direct += slider.damping * slider.strokes.transpose() * slider.strokes;
  }
  return Z;
}

Matrix System::stiffness() const {
  Matrix K = omega.cwiseAbs2().asDiagonal();
  if (elements)
    K += elements->stiffness;
  return K;
}

Matrix System::state_matrix() const {
  const model::Impedance Z = impedance();
  const Index n = size();
  const Index k = Z.order();
  const Matrix exchange = Z.time_constants.cwiseSqrt().cwiseInverse().asDiagonal() * Z.coupling;
  Matrix A = Matrix::Zero(n_states(), n_states());
  A.block(0, n, n, n) = scales().asDiagonal();
  A.block(n, 0, n, n) = -stiffness() * scales().cwiseInverse().asDiagonal();
  A.block(n, n, n, n) = -Z.direct;
  A.block(n, 2 * n, n, k) = -exchange.transpose();
  A.block(2 * n, n, k, n) = exchange;
  A.block(2 * n, 2 * n, k, k) = (-Z.time_constants.cwiseInverse()).asDiagonal();
  if (gains.size() == 0)
    return A;

  // The forces of springs and dampers reach a complex mode as a load does.
  Matrix forces = A.middleRows(n, n);
  forces.leftCols(n).diagonal() += omega;
  forces.middleCols(n, n).diagonal() += 2 * damping_ratios.cwiseProduct(omega);
  A.middleRows(n, n) -= forces;
  return A + input_matrix() * forces;
}

Matrix System::input_matrix() const {
  const Index n = size();
  Matrix B = Matrix::Zero(n_states(), n);
  B.middleRows(n, n).setIdentity();
  for (Index i = 0; i < gains.size(); ++i) {
    B(i, i) = gains[i].imag();
    B(n + i, i) = gains[i].real() - 2 * damping_ratios[i] * gains[i].imag();
  }
  return B;
}

std::vector<int> System::real_modes() const {
  std::vector<int> modes;
  for (int i = 0; i < size(); ++i)
    if (!is_residual(i) && !absorbers.contains(i))
      modes.push_back(i);
  std::stable_sort(modes.begin(), modes.end(), [&](int a, int b) { return omega[a] < omega[b]; });
  return modes;
}

double System::highest_omega() const {
  double highest = 0;
  for (int i = 0; i < size(); ++i)
    if (!is_residual(i) && (elements || !absorbers.contains(i)))
      highest = std::max(highest,
                         std::sqrt(square(omega[i]) + (elements ? elements->stiffness(i, i) : 0)));
  return highest;
}

void System::keep(const Keeper& keep) {
  keep("omega", omega);
  keep("damping_ratios", damping_ratios);
  keep("gyroscopic", gyroscopic);
  for (const auto& [name, range] : {std::pair{"residual", &residual}, {"absorbers", &absorbers}}) {
    keep.within(name)("begin", range->begin);
    keep.within(name)("end", range->end);
  }
  keep_complex_modes(keep, *this);
  dampers.keep(keep.within("eddy"));
  if (drive)
    drive->impedance.keep(keep.within("drive"));
  if (!elements)
    return;
  keep("stiffness", elements->stiffness);
  elements->impedance.keep(keep.within("elements"));
  keep("slider_forces", elements->sliders, &Slider::force);
  for (int k = 0; k < count(elements->sliders); ++k)
    keep.within("slider", k + 1)("strokes", elements->sliders[k].strokes);
}

System join_modes(const Vector& omega, const Vector& damping_ratios, int n_natural,
                  const std::vector<model::MeasuredMode>& measured, int n_idle) {
  constexpr double idle_omega = 1e3; // any will do, since nothing acts on them
  constexpr double idle_damping = 0.5;
  // A residual mode lumps the flexibility of many real ones at one frequency. Were it as lightly
  // damped as they are, it would ring and chatter far more than any of them.
  constexpr double residual_damping = 0.1;
  const int n_computed = count(omega);
  const int n = n_computed + count(measured);
  System system{Vector::Constant(n + n_idle, idle_omega),
                Vector::Constant(n + n_idle, idle_damping),
                {n_natural, n_computed},
                model::Impedance::none(n + n_idle),
                std::nullopt,
                {n, n + n_idle}};
  for (int i = 0; i < n_computed; ++i) {
    system.omega[i] = omega[i];
    system.damping_ratios[i] = std::max(damping_ratios[i], i < n_natural ? 0 : residual_damping);
  }
  for (int i = n_computed; i < n; ++i) {
    system.omega[i] = measured[i - n_computed].omega;
    system.damping_ratios[i] = measured[i - n_computed].damping_ratio;
    if (const Complex gain = measured[i - n_computed].gain; gain != 1.0) {
      system.gains.conservativeResizeLike(ComplexVector::Ones(system.size()));
      system.gains[i] = gain;
    }
  }
  system.measured_residual = {n_computed + model::count_resonances(measured), n};
  return system;
}

std::vector<CoupledMode> coupled_modes(const System& system) {
  constexpr double least_oscillation = 1e-4; // Im λ / |λ|
  if (system.size() == 0)
    return {};
  // The position of a rigid mode that acts on nothing would only make the matrix defective. One
  // that carries an absorber leaves slow eigenvalues that are only rounding.
  Matrix A = system.state_matrix();
  double slowest = 0;
  for (Index i = 0; i < system.size(); ++i)
    if (A.col(i).isZero(0))
      A.row(i).setZero();
    else if (system.omega[i] == 0)
      slowest = std::max(slowest, 1e-3 * std::sqrt(A.col(i).norm()));
  const auto [values, vectors] = general_eigenpairs(A);
  const double noise = 1e-12 * A.norm();

  std::vector<CoupledMode> modes;
  for (Index k = 0; k < A.rows(); ++k) {
    const Complex lambda = values[k];
    if (lambda.imag() <= least_oscillation * std::abs(lambda) + noise + slowest)
      continue;
    Vector kinetic = vectors.col(k).segment(system.size(), system.size()).cwiseAbs2();
    const double idle =
        system.elements ? 0
                        : kinetic.segment(system.absorbers.begin, system.absorbers.size()).sum();
    const double whole = kinetic.sum();
    for (const Range& residual : {system.residual, system.measured_residual})
      kinetic.segment(residual.begin, residual.size()).setZero();
    if (kinetic.sum() - idle < whole / 2)
      continue;
    CoupledMode mode{std::abs(lambda),
                     -lambda.real() > noise ? -lambda.real() / std::abs(lambda) : 0, 0};
    kinetic.maxCoeff(&mode.coordinate);
    modes.push_back(mode);
  }
  std::sort(modes.begin(), modes.end(),
            [](const CoupledMode& a, const CoupledMode& b) { return a.omega < b.omega; });
  return modes;
}

ComplexVector harmonic_deflection(const System& system, const ComplexVector& force, double omega) {
  if (system.size() == 0)
    return {};
  ComplexMatrix stiffness = system.stiffness() + Complex(0, omega) * system.impedance().at(omega);
  stiffness.diagonal().array() -= square(omega);
  ComplexVector load = force;
  apply_gains(system, omega, stiffness, load);
  return stiffness.partialPivLu().solve(load);
}

Complex receptance(const System& system, const Vector& input, const Vector& output, double omega) {
  if (omega == 0)
    return output.dot(static_deflection(system, input));
  return (output.array() * harmonic_deflection(system, input, omega).array()).sum();
}

Vector static_deflection(const System& system, const Vector& force) {
  std::vector<Index> held;
  for (Index i = 0; i < system.size(); ++i)
    if (system.omega[i] > 0)
      held.push_back(i);
  ComplexMatrix stiffness = system.stiffness();
  ComplexVector load = force;
  apply_gains(system, 0, stiffness, load);
  Vector deflection = Vector::Zero(system.size());
  if (!held.empty())
    deflection(held) = Vector(
        Matrix(stiffness(held, held).real()).partialPivLu().solve(Vector(load(held).real())));
  return deflection;
}

} // namespace lenz::dynamics
