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
  record.frames.setZero(MillingRecord::frame_header + system.size(), schedule.frames);
  record.watched_peaks.setZero(schedule.watched.rows());
  return record;
}

/// What a record holds after some steps.
void keep_record(const Keeper& keep, long n_steps, MillingRecord& record) {
  for (const auto& [name, all] :
       {std::pair{"forces", &record.force}, {"displacements", &record.displacement}}) {
    Matrix so_far = all->topRows(n_steps);
    keep(name, so_far);
    all->topRows(n_steps) = so_far;
  }
  keep("times", record.times);
  keep("engagement", record.engagement);
  keep("frames", record.frames);
  keep("watched_peaks", record.watched_peaks);
  keep("ran_away", record.ran_away);
}

/// Drops the room for the steps and frames that never came.
void trim(MillingRecord& record, long n_steps, int n_frames) {
  record.force.conservativeResize(n_steps, 3);
  record.displacement.conservativeResize(n_steps, 3);
  record.engagement.conservativeResize((n_steps - 1) / record.steps_per_revolution + 1);
  record.frames.conservativeResize(Eigen::NoChange, n_frames);
  if (record.times.size() > 0 && n_steps > 1)
    record.step = record.times[n_steps - 1] / static_cast<double>(n_steps - 1);
}

} // namespace

MillingRecord run_in_time(const dynamics::System& system, const model::Tool& tool,
                          const model::Cut& cut, const Schedule& schedule, const Process& process,
                          const Resumption& resumption, Progress& progress) {
  constexpr double entry_fraction = 0.1; // of the run
  const int per_turn = schedule.steps_per_revolution;
  const long n_steps = static_cast<long>(schedule.revolutions) * per_turn;
  MillingRecord record = blank_record(system, tool, cut, schedule);
  dynamics::DrivenStepper stepper(system, record.step);
  // Without a path, the force builds up as it does when a cutter enters. A sudden start could throw
  // the teeth out of a stable cut for good.
  const double entry_steps = cut.travels() ? 0 : entry_fraction * static_cast<double>(n_steps);
  Vector slopes;

  long step = 0;
  int frame = 0;
  const KeptState state = [&](const Keeper& keep) {
    keep("steps_done", step);
    keep("frames_done", frame);
    keep_record(keep.within("record"), step, record);
    stepper.keep(keep.within("stepper"));
    process.state(keep.within("cut"));
  };
  resumption.restore(state);
  if (step > 0)
    progress.note("going on after revolution " + std::to_string(step / per_turn));
  for (; step < n_steps && !record.ran_away; ++step) {
    if (step % per_turn == 0) {
      resumption.offer(state, false);
      progress.advance(static_cast<double>(step) / static_cast<double>(n_steps));
    }
    const double speed =
        cut.speed_variation ? speed_factor(*cut.speed_variation, step, per_turn) : 1;
    if (cut.speed_variation && step > 0) {
      stepper.change_step(record.step / speed);
      record.times[step] = record.times[step - 1] + record.step / speed;
    }
    const Vector& q = stepper.predict();
    if (tool.process_damping > 0)
      slopes = stepper.structure().predicted_speeds() / (speed * cut.spindle_speed);
    const StepResult result = process.cut_step(
        {step, q, slopes, std::min(1.0, static_cast<double>(step + 1) / (entry_steps + 1))});
    stepper.complete(result.modal_force);

    record.force.row(step) = result.force;
    record.displacement.row(step) = result.displacement;
    record.engagement[step / per_turn] += result.engaged;
    for (Index row = 0; row < schedule.watched.rows(); ++row)
      record.watched_peaks[row] =
          std::max(record.watched_peaks[row], std::abs(schedule.watched.row(row).dot(q)));
    record.ran_away = !(result.displacement.norm() < process.largest);
    if (frame < schedule.frames && step * schedule.frames >= frame * n_steps)
      record.frames.col(frame++) << record.time(step), result.position,
          2 * pi * static_cast<double>(step % per_turn) / per_turn, q;
  }
  resumption.offer(state, true);
  trim(record, step, frame);
  return record;
}

} // namespace lenz::machining
