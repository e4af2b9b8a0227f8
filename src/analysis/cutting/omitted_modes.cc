#include "cutting_steps.h"

namespace lenz::analysis {
namespace {

/// The largest loop gains at one depth: a mode alone cannot chatter while its gain is below 1.
struct LoopGains {
  double computed = 0;
  double omitted = 0;
};

// The next mode is taken to move under the cutter like the liveliest of the upper half, at the
// highest computed frequency. That misses a region in which none of them moves; the residual modes,
// as Ritz vectors of the omitted ones, do not. But each of those lumps several modes: the more so
// the higher it lies, and the more the upper half shares in the compliance there.
LoopGains loop_gains(const machining::ModalCutting& cutting, const Results& results, double depth,
                     double speed, double lost) {
  const Vibration& vibration = results.vibration.value();
  const structure::Modes& modes = vibration.modes;
  dynamics::System system =
      variant_of(results, 0)
          .applied(vibration.system, vibration.dampers,
                   results.damping ? results.damping->on_modes : vibration.system.dampers);
  system.damping_ratios.head(modes.omega.size()) = modes.damping_ratios;
  const model::Impedance Z = system.impedance();
  const Matrix stiffness = cutting.stiffness(depth, system.omega, speed);
  const int n = modes.n_natural;
  const Matrix compliance = system.omega.cwiseAbs2().cwiseInverse().asDiagonal() * stiffness;
  const Eigen::ArrayXd upper = compliance.middleRows(n / 2, n - n / 2).colwise().sum();
  const Eigen::ArrayXd residual = compliance.middleRows(n, system.residual.size()).colwise().sum();

  LoopGains gains;
  for (int k = 0; k < system.size(); ++k) {
    const double omega = system.omega[k];
    const Eigen::ArrayXd gain = stiffness.row(k) / (omega * Z.at(omega, k).real());
    if (system.residual.contains(k))
      gains.omitted = std::max(
          gains.omitted, std::min(1.0, 2 * modes.omega[n - 1] / omega) *
                             (gain * residual / (residual + 2 * upper).max(1e-300)).maxCoeff());
    else if (!system.absorbers.contains(k))
      gains.computed = std::max(gains.computed, gain.maxCoeff());
  }
  // No mode has more than all the static compliance that is left, of which the residual modes lack
  // the fraction `lost`.
  const double left = residual.maxCoeff() + lost * compliance.colwise().sum().maxCoeff();
  const double next =
      stiffness.middleRows(n / 2, n - n / 2).maxCoeff() / square(modes.omega[n - 1]);
  gains.omitted = std::max(gains.omitted, std::min(left, next) / (2 * modes.damping_ratios[n - 1]));
  return gains;
}

} // namespace

std::optional<double> onset_of_omitted_modes(const model::Case& model, const Results& results,
                                             const std::vector<machining::Place>& places,
                                             const std::optional<machining::Lobes>& lobes,
                                             const Communicator& comm) {
  const Vibration& vibration = results.vibration.value();
  const structure::Modes& modes = vibration.modes;
  if (model.structure.all_rigid() || modes.n_natural < model.mode_count ||
      modes.damping_ratios.minCoeff() == 0)
    return std::nullopt;
  const model::Tool& tool = model.tool.value();
  const model::Cut& cut = model.cut.value();
  const machining::ModalCutting cutting(vibration.basis, model.structure, tool, cut, places, comm);
  double speed = std::max(cut.spindle_speed, 1.0);
  double depth = cut.axial_depth;
  if (lobes) {
    const model::StabilityRequest& request = model.stability.value();
    const machining::Limit none{request.max_depth};
    depth = lobes->lowest().value_or(none).depth;
    for (int k = 0; k < count(lobes->weakest); ++k) {
      depth = std::max(depth, lobes->weakest[k].limit.value_or(none).depth);
      speed = std::max(speed, request.spindle_speeds[k]);
    }
    if (depth > 0)
      depth = machining::depth_of_material(model.structure, tool, cut, places, depth, comm);
  }
  if (depth == 0)
    return std::nullopt;
  const LoopGains gains = loop_gains(cutting, results, depth, speed, lost_compliance(model));
  // Far beyond the deepest pocket of the computed modes, a transient chatters in those anyway.
  constexpr double deepest_pocket = 30;
  const double least = lobes ? 1 : std::max(1.0, gains.computed / deepest_pocket);
  if (!comm.any(gains.omitted > least))
    return std::nullopt;
  // On a corner radius the gain falls more slowly than the depth, so this takes a few steps.
  for (int step = 0; step < 4; ++step)
    depth /= loop_gains(cutting, results, depth, speed, lost_compliance(model)).omitted;
  return comm.min(depth);
}

} // namespace lenz::analysis
