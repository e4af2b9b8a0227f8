#include "lenz/machining/removed_stock.h"
#include "sites.h"

#include <fmt/format.h>

namespace lenz::analysis {
namespace {

using machining::Limit;

void warn_about_lobes(const model::Case& model, const dynamics::System& bare,
                      const machining::Lobes& lobes, Progress& progress) {
  if (model.cut.value().speed_variation)
    progress.warn(
        "the lobes are those of a constant speed; only the transient follows speed_variation.");
  double highest = 0;
  for (const machining::SiteLobes& site : lobes.sites)
    for (const auto& limit : site.limits)
      highest = std::max(highest, limit.value_or(Limit{}).frequency);
  if (bare.residual.size() > 0 && 2 * pi * highest > 1.25 * bare.highest_omega())
    progress.warn(
        fmt::format("the lobes have chatter at {:.4g} Hz, but the highest mode is at {:.4g} "
                    "Hz. Raise count in [modes].",
                    highest, bare.highest_omega() / (2 * pi)));
}

} // namespace

std::vector<PathStage> path_stages(const model::Case& model, const Vibration& uncut,
                                   const Team& team, Progress& progress, Solvers& solvers) {
  const model::StabilityRequest& request = model.stability.value();
  const model::Tool& tool = model.tool.value();
  const model::Cut& cut = model.cut.value();
  if (uncut.system.damping_ratios.minCoeff() == 0)
    throw InputError(request.where, "a mode has no damping of its own, so any depth may chatter.\n"
                                    "Set damping_ratio on every part and mode.");
  const bool changes = cut.travels() && uncut.modes.shapes &&
                       !model.structure.bounds(model::Body::workpiece).isEmpty();
  std::vector<PathStage> stages;
  for (const double distance :
       machining::sites_along_path(model.structure, tool, cut, request.n_positions)) {
    PathStage& stage = stages.emplace_back(PathStage{count(stages), distance, uncut});
    if (changes) {
      stage.remaining = machining::after_cutting(model.structure, tool, cut, distance).remaining;
      stage.vibration = vibration_of(model, solvers.modes_after(model, stage, team, progress));
    }
    stage.eddy = stage.vibration.system.dampers;
    progress.advance(static_cast<double>(stages.size()) / request.n_positions);
  }
  return stages;
}

void solve_stability(const model::Case& model, const Sites& sites, Results& results,
                     Progress& progress) {
  progress.stage("stability");
  const model::StabilityRequest& request = model.stability.value();
  std::vector<Response>& responses = results.responses;
  for (int v = 0; v < count(responses); ++v) {
    machining::Lobes& lobes = responses[v].lobes.emplace(
        sites.lobes(request, results.settings, v == 0 ? Sites::Dampers::all : Sites::Dampers::none,
                    [&](double part) { progress.advance((v + part) / count(responses)); }));
    lobes.recommended = machining::recommend(lobes, request, model.tool.value(), model.cut.value());
    if (v == 0)
      warn_about_lobes(model, responses[v].system, lobes, progress);
  }
}

void compare_with_transient(const model::Case& model, const Response& response,
                            Progress& progress) {
  if (!response.lobes || !response.transient || !response.transient->verdict.chatter)
    return;
  const model::Cut& cut = model.cut.value();
  const std::vector<double>& speeds = model.stability.value().spindle_speeds;
  const auto own = std::find_if(speeds.begin(), speeds.end(), [&](double speed) {
    return std::abs(speed - cut.spindle_speed) < 1e-6 * speed;
  });
  if (own == speeds.end() || !cut.travels() || cut.speed_variation)
    return;
  const int k = static_cast<int>(own - speeds.begin());
  if (const std::optional<Limit>& limit = response.lobes->weakest(k).limits[k];
      limit.value_or(Limit{model.stability.value().max_depth}).depth > cut.axial_depth)
    progress.warn(
        fmt::format("the simulated pass chatters, though the lobes allow its depth at all "
                    "{} positions. They may miss a weaker place between those. Raise "
                    "positions in [stability].",
                    response.lobes->sites.size()));
}

} // namespace lenz::analysis
