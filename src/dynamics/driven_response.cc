#include "lenz/dynamics/driven_response.h"

#include "lenz/dynamics/driven_stepper.h"

namespace lenz::dynamics {

SteadyState steady_state(const System& system, double omega) {
  const model::Drive& drive = *system.drive;
  const Index n = system.size();
  const Index m = drive.n_motions();
  const Complex s(0, omega);
  ComplexVector amplitudes = ComplexVector::Zero(drive.n_sources());
  for (int c = 0; c < drive.n_sources(); ++c)
    if (drive.strengths[c].omega == omega)
      amplitudes[c] = std::polar(1.0, drive.strengths[c].phase);

  SteadyState state{ComplexVector::Zero(drive.impedance.size())};
  const ComplexMatrix Z = drive.impedance.at(omega);
  state.speeds.tail(drive.n_sources()) = s * amplitudes;
  state.coordinates.first = harmonic_deflection(system, -Z.topRows(n) * state.speeds, omega);
  state.speeds.head(n) = s * state.coordinates.first;
  const ComplexVector forces = -Z * state.speeds;
  state.joule_loss = -state.speeds.dot(forces).real() / 2;

  // The currents and the sources' own field both alternate, so their product does not.
  Vector mean = Vector::Zero(m);
  ComplexVector second = ComplexVector::Zero(m);
  for (int c = 0; c < drive.n_sources(); ++c) {
    mean += (std::conj(amplitudes[c]) * forces.segment((c + 1) * m, m)).real() / 2;
    second += amplitudes[c] * forces.segment((c + 1) * m, m) / 2;
  }
  state.coordinates.mean = static_deflection(system, mean.head(n));
  state.coordinates.second = harmonic_deflection(system, second.head(n), 2 * omega);
  second -= 2.0 * s * drive.impedance.at(2 * omega).topLeftCorner(m, n) * state.coordinates.second;
  state.net_force = {mean.tail(3), forces.segment(n, 3), second.tail(3)};
  return state;
}

DrivenRecord driven_history(const System& system, const Matrix& outputs, double duration) {
  constexpr double least_steps = 2000.0;
  constexpr double most_steps = 200'000.0;
  double rate = system.highest_omega();
  for (const model::Strength& strength : system.drive->strengths)
    rate = std::max(rate, 4 * strength.fastest_rate());
  const int n_steps = static_cast<int>(std::clamp(4 * rate * duration, least_steps, most_steps));
  DrivenRecord record{duration / n_steps, Matrix(n_steps + 1, 3), Vector(n_steps + 1),
                      Matrix(n_steps + 1, outputs.rows())};
  DrivenStepper stepper(system, record.step);
  for (int k = 0; k <= n_steps; ++k) {
    stepper.predict();
    stepper.complete(Vector::Zero(system.size()));
    record.net_force.row(k) = stepper.net_force();
    record.joule_loss[k] = stepper.joule_loss();
    record.outputs.row(k) = outputs * stepper.structure().coordinates();
  }
  return record;
}

} // namespace lenz::dynamics
