#include "time_loop.h"

#include "lenz/dynamics/driven_stepper.h"

namespace lenz::machining {
namespace {

/// The speed over its mean, in 65 levels so that few propagators are needed.
double speed_factor(const model::SpeedVariation& variation, long step, int per_turn) {
  const long cycle = static_cast<long>(per_turn) * variation.revolutions;
  const double phase = 2 * pi * static_cast<double>(step % cycle) / static_cast<double>(cycle);
  return 1 + variation.amplitude * std::round(32 * std::sin(phase)) / 32;
}

MillingRecord blank_record(const dynamics::System& system, const model::Tool& tool,
                           const model::Cut& cut, const Schedule& schedule) {
  const int per_turn = schedule.steps_per_revolution;
  const long n_steps = static_cast<long>(schedule.revolutions) * per_turn;
  MillingRecord record;
  record.step = 2 * pi / cut.spindle_speed / per_turn;
  record.steps_per_revolution = per_turn;
  record.steps_per_tooth = per_turn / tool.n_teeth();
  record.steps_per_period = tool.regular() ? record.steps_per_tooth : per_turn;
  if (cut.speed_variation) {
    record.steps_per_period = per_turn * cut.speed_variation->revolutions;
    record.times.setZero(n_steps);
  }
  record.force = record.displacement = Matrix::Zero(n_steps, 3);
  record.engagement.setZero(schedule.revolutions);
  record.frames.resize(MillingRecord::frame_header + system.size(), schedule.frames);
  record.watched_peaks.setZero(schedule.watched.rows());
  return record;
}

} // namespace

MillingRecord run_in_time(const dynamics::System& system, const model::Tool& tool,
                          const model::Cut& cut, const Schedule& schedule, double largest,
                          const std::function<StepResult(const StepState&)>& cut_step,
                          Progress& progress) {
  const int per_turn = schedule.steps_per_revolution;
  const long n_steps = static_cast<long>(schedule.revolutions) * per_turn;
  MillingRecord record = blank_record(system, tool, cut, schedule);
  dynamics::DrivenStepper stepper(system, record.step);
  // Without a path, the force builds up as it does when a cutter enters. A sudden start could throw
  // the teeth out of a stable cut for good.
  const double entry_steps = cut.travels() ? 0 : 0.1 * static_cast<double>(n_steps);
  Vector slopes;

  long step = 0;
  int frame = 0;
  for (; step < n_steps && !record.ran_away; ++step) {
    const double speed =
        cut.speed_variation ? speed_factor(*cut.speed_variation, step, per_turn) : 1;
    if (cut.speed_variation && step > 0) {
      stepper.change_step(record.step / speed);
      record.times[step] = record.times[step - 1] + record.step / speed;
    }
    const Vector& q = stepper.predict();
    if (tool.process_damping > 0)
      slopes = stepper.structure().predicted_speeds() / (speed * cut.spindle_speed);
    const StepResult result = cut_step(
        {step, q, slopes, std::min(1.0, static_cast<double>(step + 1) / (entry_steps + 1))});
    stepper.complete(result.modal_force);

    record.force.row(step) = result.force;
    record.displacement.row(step) = result.displacement;
    record.engagement[step / per_turn] += result.engaged;
    for (Index row = 0; row < schedule.watched.rows(); ++row)
      record.watched_peaks[row] =
          std::max(record.watched_peaks[row], std::abs(schedule.watched.row(row).dot(q)));
    record.ran_away = !(result.displacement.norm() < largest);
    if (frame < schedule.frames && step * schedule.frames >= frame * n_steps)
      record.frames.col(frame++) << record.time(step), result.position,
          2 * pi * static_cast<double>(step % per_turn) / per_turn, q;
    if (step % per_turn == 0)
      progress.advance(static_cast<double>(step) / static_cast<double>(n_steps));
  }

  const long revolutions = (step + per_turn - 1) / per_turn;
  record.force.conservativeResize(step, 3);
  record.displacement.conservativeResize(step, 3);
  record.engagement.conservativeResize(revolutions);
  record.frames.conservativeResize(Eigen::NoChange, frame);
  if (cut.speed_variation && step > 1)
    record.step = record.times[step - 1] / static_cast<double>(step - 1);
  return record;
}

} // namespace lenz::machining
