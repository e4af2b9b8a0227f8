#include "lenz/machining/boring.h"

#include "time_loop.h"

namespace lenz::machining {

Vec3 boring_force(const model::Tool& tool, const model::Boring& boring) {
  return -value_at(tool.shear_coefficients[0], 0) * boring.speed_direction -
         value_at(tool.shear_coefficients[1], 0) * boring.normal;
}

MillingRecord simulate_boring(const dynamics::System& system, const Matrix& shapes,
                              const model::Tool& tool, const model::Cut& cut,
                              const Schedule& schedule, const Resumption& resumption,
                              Progress& progress) {
  constexpr int runaway_feeds = 100; // a vibration of as many ends the simulation
  const model::Boring& boring = cut.boring.value();
  const Vec3 per_thickness = cut.axial_depth * boring_force(tool, boring);
  const double feed = cut.feed_per_tooth;
  // At each angle, where the edge would just touch, along the normal from its place at rest.
  Vector surface = Vector::Zero(schedule.steps_per_revolution);
  Vector modal;
  const auto cut_step = [&](const StepState& now) {
    const Vec3 displacement = shapes.lazyProduct(now.q);
    double& left = surface[now.step % schedule.steps_per_revolution];
    left -= now.entry * feed;
    const double thickness = std::max(0.0, displacement.dot(boring.normal) - left);
    left += thickness;
    modal = shapes.transpose().lazyProduct(thickness * per_thickness);
    return StepResult{modal, thickness * per_thickness, displacement, 1, cut.path.front()};
  };
  const Process process{cut_step, [&](const Keeper& keep) { keep("surface", surface); },
                        std::max(runaway_feeds * feed, cut.axial_depth)};
  return run_in_time(system, tool, cut, schedule, process, resumption, progress);
}

} // namespace lenz::machining
