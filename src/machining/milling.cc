#include "lenz/machining/milling.h"

#include "lenz/core/limits.h"
#include "lenz/machining/surface_tracer.h"
#include "time_loop.h"

#include <fmt/format.h>

namespace lenz::machining {
namespace {

/// Of the multiples of `unit` from `wanted` to three times that, the first on which every tooth
/// falls within a fiftieth of a step, or else the one that misses least.
double steps_for_pitch(const model::Tool& tool, double wanted, int unit) {
  double best = 0;
  double least = 1;
  for (double steps = unit * std::ceil(wanted / unit); steps < 3 * wanted + unit && least > 0.02;
       steps += unit) {
    double miss = 0;
    for (const model::Tooth& tooth : tool.teeth)
      miss = std::max(miss, std::abs(std::remainder(tooth.offset * steps / (2 * pi), 1.0)));
    if (miss < least) {
      least = miss;
      best = steps;
    }
  }
  return best;
}

} // namespace

double steps_per_revolution(const model::TransientRequest& request, const dynamics::System& system,
                            const model::Tool& tool, const model::Cut& cut) {
  const double max_steps = limits::time_steps();
  constexpr double least_steps = 360.0;
  constexpr int steps_per_wave = 24; // of the highest mode, and to the arc of cut
  const auto [entry, exit] = cut.boring ? Engagement{0, 2 * pi} : engagement(tool, cut);
  const double wanted = request.steps_per_revolution.value_or(
      std::min(max_steps, std::max({least_steps, steps_per_wave * 2 * pi / (exit - entry),
                                    steps_per_wave * system.highest_omega() / cut.spindle_speed})));
  // Multiples of 8 keep the spectrum's transform fast.
  const int unit = tool.n_teeth() * (request.steps_per_revolution ? 1 : 8);
  return steps_for_pitch(tool, wanted, unit);
}

Schedule plan(const model::TransientRequest& request, const dynamics::System& system,
              const model::Tool& tool, const model::Cut& cut) {
  const double max_steps = limits::time_steps();
  const double steps = steps_per_revolution(request, system, tool, cut);
  double revolutions =
      std::ceil(ToolPath(cut.path).length() / (cut.feed_per_tooth * tool.n_teeth()));
  if (request.revolutions)
    revolutions = std::min<double>(revolutions, *request.revolutions);
  if (steps * revolutions > max_steps)
    throw InputError(
        request.where,
        fmt::format("the transient needs {:.0f} revolutions of {:.0f} steps, above the "
                    "limit of {:.0f} steps.\nShorten it, use fewer modes, or set "
                    "steps_per_revolution.",
                    revolutions, steps, max_steps));
  return {static_cast<int>(revolutions), static_cast<int>(steps)};
}

MillingRecord simulate_milling(const dynamics::System& system, const ContactShapes& shapes,
                               const model::Tool& tool, const model::Cut& cut,
                               const Schedule& schedule, const Resumption& resumption,
                               Progress& progress) {
  const int per_turn = schedule.steps_per_revolution;
  ChipRemoval removal(tool, cut, shapes, per_turn);
  SurfaceTracer tracer(tool, cut, removal,
                       removal.distance(static_cast<long>(schedule.revolutions) * per_turn));
  const auto cut_step = [&](const StepState& now) {
    const ChipRemoval::Forces& forces = removal.cut(now.step, now.q, now.slopes, now.entry);
    tracer.trace(now.step, now.q);
    return StepResult{forces.modal, forces.on_tool, removal.displacement(now.step, now.q),
                      forces.engaged,
                      cut.travels() ? removal.pose(now.step).position : cut.path.front()};
  };
  const auto state = [&](const Keeper& keep) {
    removal.keep(keep);
    tracer.keep(keep);
  };
  MillingRecord record = run_in_time(system, tool, cut, schedule,
                                     {cut_step, state, tool.diameter / 2}, resumption, progress);
  if (!record.ran_away) {
    record.floor = tracer.floor();
    record.wall = tracer.wall();
  }
  return record;
}

} // namespace lenz::machining
