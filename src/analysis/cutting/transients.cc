#include "analysis/steps.h"
#include "lenz/core/units.h"
#include "simulation.h"

#include <fmt/format.h>

namespace lenz::analysis {
namespace {

void collect(machining::MillingRecord& record, int from, const Communicator& comm) {
  Matrix scalars(7, 1);
  scalars << record.step, record.steps_per_revolution, record.steps_per_tooth,
      record.ran_away ? 1 : 0, record.steps_per_period, record.floor.spacing, record.wall.spacing;
  Matrix times = record.times;
  Matrix engagement = record.engagement;
  comm.broadcast(scalars, from);
  comm.broadcast(engagement, from);
  comm.broadcast(record.frames, from);
  for (Matrix* large : {&record.force, &record.displacement, &times, &record.floor.heights,
                        &record.floor.lines, &record.wall.heights, &record.wall.lines})
    comm.move_to_root(*large, from);
  if (comm.rank() != 0)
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

void collect(machining::Verdict& verdict, int from, const Communicator& comm) {
  Matrix values(7 + 4 * 3, 1); // the scalars, then the vectors
  values << verdict.chatter, verdict.period_doubling, verdict.settled, verdict.chatter_fraction,
      verdict.chatter_frequency.value_or(-1), verdict.steady.begin, verdict.steady.end,
      verdict.mean_force, verdict.peak_force, verdict.rms_vibration, verdict.peak_displacement;
  comm.broadcast(values, from);
  comm.move_to_root(verdict.spectrum, from);
  verdict = {values(0) != 0,
             values(1) != 0,
             values(2) != 0,
             values(3),
             values(4) < 0 ? std::nullopt : std::optional(values(4)),
             values.middleRows<3>(7),
             values.middleRows<3>(10),
             values.middleRows<3>(13),
             values.middleRows<3>(16),
             {static_cast<int>(values(5)), static_cast<int>(values(6))},
             std::move(verdict.spectrum)};
}

void warn_about(const Transient& transient, const model::Cut& cut, const std::string& variant,
                Progress& progress) {
  if (const double aside = transient.verdict.peak_displacement.head<2>().maxCoeff();
      !cut.boring && !transient.verdict.chatter && aside > cut.radial_depth / 2)
    progress.warn(fmt::format("the cut{} does not chatter, but swings by {} where it is {} wide. "
                              "Its chips are then not the nominal ones, so its forces and surfaces "
                              "are rough figures.",
                              variant, units::millimetres(aside),
                              units::millimetres(cut.radial_depth)));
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
                      std::vector<Response>& responses, Checkpoints& checkpoints,
                      const Communicator& comm, Progress& progress) {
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
  const Simulation simulation(model, vibration.basis, schedule, comm);
  std::vector<Transient> transients(responses.size());
  comm.agree([&] {
    for (int v = comm.rank(); v < count(responses); v += comm.size()) {
      transients[v].record = simulation.run(responses[v].system, checkpoints, v, progress);
      transients[v].verdict = machining::judge(transients[v].record, tool, cut);
      machining::add_spectrum(transients[v].record, transients[v].verdict);
    }
  });
  if (comm.rank() == 0)
    gaps.warn_if_large(transients.front().record.watched_peaks, "the cut", progress);
  for (int v = 0; v < count(responses); ++v) {
    Transient& transient = transients[v];
    collect(transient.record, v % comm.size(), comm);
    collect(transient.verdict, v % comm.size(), comm);
    if (transient.record.engagement.isZero(0))
      throw InputError(
          model.transient->where,
          fmt::format("the cutter has not reached the workpiece after {} revolutions.\n"
                      "Leave \"revolutions\" out to follow the whole path.",
                      schedule.revolutions));
    if (comm.rank() == 0) {
      const SurfaceStart start(tool, cut, transient.verdict);
      transient.floor =
          machining::roughness(transient.record.floor, cut.feed_per_tooth, start.floor);
      transient.wall = machining::roughness(transient.record.wall, cut.feed_per_tooth, start.wall);
      warn_about(transient, cut, v > 0 ? " without dampers" : "", progress);
    }
    responses[v].transient = std::move(transient);
  }
}

} // namespace lenz::analysis
