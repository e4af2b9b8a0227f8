#include "lenz/analysis/fit_measurements.h"

#include "fit_frf.h"
#include "lenz/dynamics/impact_test.h"
#include "lenz/dynamics/modal_fit.h"
#include "lenz/dynamics/signal.h"
#include "lenz/machining/coefficient_fit.h"

#include <fmt/format.h>

namespace lenz::analysis {
namespace {

/// Adds the fitted modes to the measured ones.
void fit_frfs(const model::Recordings& recordings, model::Case& model, Progress& progress) {
  std::vector<model::MeasuredMode>& modes = model.measured_modes;
  for (int k = 0; k < count(recordings.frfs); ++k) {
    model::MeasuredFrf& frf = model.measurements.frfs[k];
    fit_frf(recordings.frfs[k], frf, progress);
    warn_about_fit(recordings.frfs[k], frf, model.stability || model.transient, progress);
    for (const model::MeasuredMode& mode : dynamics::as_measured_modes(frf))
      modes.insert(mode.residual ? modes.end() : modes.begin() + model::count_resonances(modes),
                   mode);
  }
  if (modes.empty() && model.needs_system() && !model.structure.can_move())
    throw InputError(recordings.frfs.front().file,
                     "this FRF has only modes of negative mass, so nothing in the case vibrates.\n"
                     "If hammer and sensor faced opposite ways, set reversed = true.");
  if (const int n = model.mode_count + model::count_resonances(modes);
      model.exports && model.exports->dashpot && model.exports->dashpot->mode >= n)
    throw InputError(recordings.dashpot_mode,
                     fmt::format("\"mode\" must be a whole number from 1 to {}.", n));
}

model::MeasuredDecay fit_decay(const model::DecayRecording& sensor) {
  const Vector record = sensor.values.array() - sensor.values.mean();
  Index blow = 0;
  record.cwiseAbs().maxCoeff(&blow);
  Vector ringing = record.tail(record.size() - blow);
  if (const double rough = dynamics::ringing_frequency(ringing, sensor.step, {}); rough > 0)
    ringing.conservativeResize(dynamics::until_next_blow(ringing, 1 / (rough * sensor.step)));
  const double frequency = dynamics::ringing_frequency(ringing, sensor.step, sensor.frequency);
  const auto decrement = frequency > 0
                             ? dynamics::logarithmic_decrement(ringing, sensor.step, frequency)
                             : std::nullopt;
  if (!decrement || !(*decrement > 0))
    throw InputError(sensor.file,
                     "this record does not ring and decay for four periods of four samples each.\n"
                     "Check that \"column\" is the sensor's, not the hammer's.");
  return {sensor.name, frequency, *decrement};
}

/// Returns the misfit.
double fit_tool(const model::ForceRecording& recording, model::Tool& tool, Progress& progress) {
  constexpr double least_coefficient = 1e5; // far below that of any material [Pa]
  constexpr double poor_fit = 0.1;
  const model::Cut cut{std::nullopt, recording.up_milling, recording.radial_depth,
                       recording.axial_depth};
  const double misfit = machining::fit_coefficients(tool, cut, recording.feeds, recording.forces);
  if (const double tangential = value_at(tool.shear_coefficients[0], 0);
      !(tangential > least_coefficient))
    throw InputError(
        recording.file,
        fmt::format(
            "these forces give a tangential coefficient of {:.3g} N/mm^2.\nCheck "
            "\"measured_on\", and that the feed was along +x with the tool's axis along +z.",
            tangential / 1e6));
  if (misfit > poor_fit)
    progress.warn(
        recording.entry.annotate(fmt::format("the fitted coefficients miss the mean forces by "
                                             "{:.0f}%: they are not linear in the feed.",
                                             100 * misfit)));
  return misfit;
}

} // namespace

void fit_measurements(const model::Recordings& recordings, model::Case& model, Progress& progress) {
  if (!recordings.frfs.empty())
    fit_frfs(recordings, model, progress);
  for (const model::DecayRecording& decay : recordings.decays)
    model.measurements.decays.push_back(fit_decay(decay));
  if (recordings.forces)
    model.measurements.force_misfit = fit_tool(*recordings.forces, model.tool.value(), progress);
}

} // namespace lenz::analysis
