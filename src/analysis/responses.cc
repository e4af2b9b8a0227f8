#include "lenz/dynamics/tracked_modes.h"
#include "steps.h"

#include <fmt/format.h>

namespace lenz::analysis {

namespace {

/// Springs that the modes hold already are part of the structure.
bool has_dampers(const model::Case& model, const Results& results) {
  const auto acts = [](const model::Damper& damper) {
    return damper.kind != "spring" || !damper.in_modes;
  };
  return results.damping || !model.absorbers.empty() ||
         std::any_of(model.dampers.begin(), model.dampers.end(), acts);
}

void add_bar_tips(const model::Case& model, const Vibration& vibration,
                  std::vector<Response>& responses) {
  for (const model::FrfRequest& tip : model.bar_tips()) {
    const Vector shape = vibration.basis.shape(tip.input);
    const bool free =
        (vibration.system.omega.array() == 0).select(shape, 0).norm() > 1e-4 * shape.norm();
    for (Response& response : responses)
      response.bar_tips.push_back(
          free ? dynamics::FrequencyResponse()
               : dynamics::frequency_response(response.system, shape, shape,
                                              dynamics::default_band(response.system, 200)));
  }
}

} // namespace

std::vector<Response> coupled_systems(const model::Case& model, const Results& results) {
  const Vibration& vibration = results.vibration.value();
  const dynamics::System& bare = vibration.system;
  std::vector<Response> responses{{vibration.dampers.attached(bare, results.settings)}};
  if (model.compare && has_dampers(model, results))
    responses.push_back({bare});
  if (const auto& damping = results.damping) {
    responses.front().system.dampers = damping->on_modes;
    responses.front().system.drive = damping->drive;
  }
  return responses;
}

void solve_responses(const model::Case& model, const Vibration& vibration,
                     std::vector<Response>& responses, Progress& progress) {
  const dynamics::System& bare = vibration.system;
  const dynamics::System& damped = responses.front().system;
  if (!model.frfs.empty() || !model.taps.empty())
    progress.stage("responses");
  for (Response& response : responses) {
    response.modes = dynamics::coupled_modes(response.system);
    response.tracked_modes = dynamics::track_modes(bare, response.modes);
  }
  add_bar_tips(model, vibration, responses);

  for (const model::FrfRequest& request : model.frfs) {
    const Vector input = vibration.basis.shape(request.input);
    const Vector output = vibration.basis.shape(request.output);
    const auto band =
        request.frequencies.empty() ? dynamics::default_band(damped) : request.frequencies;
    const double top = *std::max_element(band.begin(), band.end());
    const double highest = damped.highest_omega() / (2 * pi);
    if (bare.residual.size() > 0 && top > covered_band * highest)
      progress.warn(
          fmt::format("FRF \"{}\" reaches {:.4g} Hz, but the highest mode is at {:.4g} Hz, "
                      "so resonances above that are missing. Raise count in [modes].",
                      request.name, top, highest));
    for (Response& response : responses)
      response.frfs.push_back(dynamics::frequency_response(response.system, input, output, band));
  }

  for (const model::TapRequest& request : model.taps) {
    const Vector impulse = request.impulse * vibration.basis.shape(request.input);
    const Vector output = vibration.basis.shape(request.output);
    const double duration =
        request.duration.value_or(dynamics::default_tap_duration(bare, impulse, output));
    const AirGaps gaps(model, vibration);
    for (Response& response : responses)
      response.taps.push_back(
          dynamics::tap_response(response.system, impulse, output, duration, gaps.closing()));
    gaps.warn_if_large(responses.front().taps.back().watched_peaks, "tap \"" + request.name + '"',
                       progress);
  }
}

} // namespace lenz::analysis
