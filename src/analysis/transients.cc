#include "lenz/core/units.h"
#include "lenz/machining/boring.h"
#include "steps.h"

#include <fmt/format.h>

namespace lenz::analysis {
namespace {

void collect(machining::MillingRecord& record, int from, const Team& team) {
  Matrix scalars(7, 1);
  scalars << record.step, record.steps_per_revolution, record.steps_per_tooth,
      record.ran_away ? 1 : 0, record.steps_per_period, record.floor.spacing, record.wall.spacing;
  Matrix times = record.times;
  Matrix engagement = record.engagement;
  team.broadcast(scalars, from);
  team.broadcast(engagement, from);
  team.broadcast(record.frames, from);
  for (Matrix* large : {&record.force, &record.displacement, &times, &record.floor.heights,
                        &record.floor.lines, &record.wall.heights, &record.wall.lines})
    team.move_to_root(*large, from);
  if (team.rank() != 0)
    record.floor = record.wall = {};
  record.times = times.reshaped();
  record.step = scalars(0);
  record.steps_per_revolution = static_cast<int>(scalars(1));
  record.steps_per_tooth = static_cast<int>(scalars(2));
  record.ran_away = scalars(3) != 0;
  record.steps_per_period = static_cast<int>(scalars(4));
  record.floor.spacing = scalars(5);
  record.wall.spacing = scalars(6);
  record.engagement = engagement;
}

using Simulation = std::function<machining::MillingRecord(const dynamics::System&)>;

/// Collective, unlike what it returns.
Simulation simulation(const model::Case& model, const dynamics::ModalBasis& basis,
                      const machining::Schedule& schedule, const Team& team, Progress& progress) {
  const model::Tool& tool = model.tool.value();
  const model::Cut& cut = model.cut.value();
  if (!cut.boring)
    return [&, shapes = machining::ContactShapes(basis, model.structure, tool, cut, team)](
               const dynamics::System& system) {
      return machining::simulate_milling(system, shapes, tool, cut, schedule, progress);
    };
  const auto of = [&](model::Body body) {
    return machining::body_shapes(basis, model.structure, body, cut.path, team);
  };
  const Matrix of_tool = of(model::Body::tool);
  return [&, shapes = Matrix((of_tool - of(model::Body::workpiece)).transpose())](
             const dynamics::System& system) {
    return machining::simulate_boring(system, shapes, tool, cut, schedule, progress);
  };
}

void warn_about(const Transient& transient, const std::string& variant, Progress& progress) {
  if (transient.record.ran_away)
    progress.warn(fmt::format("the vibration{} outgrew the cut in revolution {}, where "
                              "the simulation ends. The cut chatters, but its forces mean little.",
                              variant, transient.record.revolutions()));
  if (!transient.verdict.settled)
    progress.warn(fmt::format("the start of the cut{} had not died out after {} revolutions. "
                              "Simulate more before trusting the verdict.",
                              variant, transient.record.revolutions()));
}

} // namespace

void solve_transients(const model::Case& model, const Vibration& vibration,
                      std::vector<Response>& responses, const Team& team, Progress& progress) {
  if (!model.transient || !model.tool || !model.cut)
    return;
  const model::Tool& tool = *model.tool;
  const model::Cut& cut = *model.cut;
  progress.stage(cut.boring ? "boring" : "milling");
  const dynamics::System& bare = vibration.system;
  machining::Schedule schedule =
      machining::plan(*model.transient, responses.front().system, tool, cut);
  schedule.frames = model.output.vtk ? model.output.frames : 0;
  progress.note(fmt::format("{} revolutions of {} steps, {} coordinates", schedule.revolutions,
                            schedule.steps_per_revolution, bare.size()));
  if (bare.size() > 0 && bare.damping_ratios.minCoeff() == 0)
    progress.warn("a mode has no damping of its own, so the lightest cut may chatter. Set "
                  "damping_ratio.");
  if (schedule.steps_per_revolution < 10 * bare.highest_omega() / cut.spindle_speed)
    progress.warn("steps_per_revolution gives the highest mode fewer than 10 steps a period, which "
                  "weakens the force on it by more than 3%.");

  const AirGaps gaps(model, vibration);
  schedule.watched = gaps.closing();
  const Simulation simulate = simulation(model, vibration.basis, schedule, team, progress);
  std::vector<Transient> transients(responses.size());
  team.agree([&] {
    for (int v = team.rank(); v < count(responses); v += team.size())
      transients[v].record = simulate(responses[v].system);
  });
  if (team.rank() == 0)
    gaps.warn_if_large(transients.front().record.watched_peaks, "the cut", progress);
  for (int v = 0; v < count(responses); ++v) {
    Transient& transient = transients[v];
    collect(transient.record, v % team.size(), team);
    if (transient.record.engagement.isZero(0))
      throw InputError(
          model.transient->where,
          fmt::format("the cutter has not reached the workpiece after {} revolutions.\n"
                      "Leave \"revolutions\" out to follow the whole path.",
                      schedule.revolutions));
    if (team.rank() == 0) {
      transient.verdict = machining::judge(transient.record, cut.travels());
      // Without a path, the surface counts once the start has died out.
      const double from =
          cut.travels() ? 0 : transient.verdict.steady.begin * tool.n_teeth() * cut.feed_per_tooth;
      transient.floor = machining::roughness(transient.record.floor, cut.feed_per_tooth,
                                             from + (cut.travels() ? 0 : tool.diameter / 2));
      transient.wall = machining::roughness(transient.record.wall, cut.feed_per_tooth, from);
      warn_about(transient, v > 0 ? " without dampers" : "", progress);
    }
    responses[v].transient = std::move(transient);
  }
}

} // namespace lenz::analysis
