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

void collect(machining::Verdict& verdict, int from, const Team& team) {
  Matrix values(19, 1);
  values << verdict.chatter, verdict.period_doubling, verdict.settled, verdict.chatter_fraction,
      verdict.chatter_frequency.value_or(-1), verdict.steady.begin, verdict.steady.end,
      verdict.mean_force, verdict.peak_force, verdict.rms_vibration, verdict.peak_displacement;
  team.broadcast(values, from);
  team.move_to_root(verdict.spectrum, from);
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

/// The shapes at some places all over the parts: a column for each coordinate. Collective.
Matrix shapes_all_over(const model::Structure& structure, const dynamics::ModalBasis& basis) {
  std::vector<model::PartPoint> points;
  for (int p = 0; p < count(structure.parts); ++p) {
    const geometry::Block& block = structure.parts[p].block;
    for (int k = 1; k <= basis.size() + 10; ++k) {
      // The plastic number's powers spread points evenly.
      const Eigen::Array3d way = k * Eigen::Array3d(0.8191725, 0.6710436, 0.5497005);
      const Vec3 at = block.box.min().array() + (way - way.floor()) * block.box.sizes().array();
      points.push_back({p, block.closest_point(block.chart.position(at))});
    }
  }
  return basis.displacements(points);
}

/// All that one variant's time steps need. A checkpoint holds it too, because another run may
/// choose other combinations of modes that have one frequency.
class Simulation {
public:
  /// Collective.
  Simulation(const model::Case& model, const dynamics::ModalBasis& basis,
             machining::Schedule schedule, const Team& team)
      : tool_(model.tool.value()), cut_(model.cut.value()), schedule_(std::move(schedule)),
        all_over_(shapes_all_over(model.structure, basis)) {
    const auto of = [&](model::Body body) {
      return machining::body_shapes(basis, model.structure, body, cut_.path, team);
    };
    if (!cut_.boring) {
      contact_.emplace(basis, model.structure, tool_, cut_, team);
      return;
    }
    edge_ = of(model::Body::tool).transpose();
    edge_ -= of(model::Body::workpiece).transpose();
  }

  machining::MillingRecord run(dynamics::System system, Checkpoints& checkpoints, int variant,
                               Progress& progress) const {
    Simulation own = *this;
    bool resumed = false;
    checkpoints.restore(variant, [&](const Keeper& keep) {
      own.keep(keep, system);
      resumed = true;
    });
    const machining::Resumption resumption{
        [&](const KeptState& state) { checkpoints.restore(variant, state); },
        [&](const KeptState& state, bool last) {
          const auto with_inputs = [&](const Keeper& keep) {
            own.keep(keep, system);
            state(keep);
          };
          checkpoints.offer(variant, with_inputs, last);
        }};
    machining::MillingRecord record =
        own.contact_ ? machining::simulate_milling(system, *own.contact_, tool_, cut_,
                                                   own.schedule_, resumption, progress)
                     : machining::simulate_boring(system, own.edge_, tool_, cut_, own.schedule_,
                                                  resumption, progress);
    if (resumed)
      convert_frames(own.all_over_, record.frames);
    return record;
  }

private:
  void keep(const Keeper& keep, dynamics::System& system) {
    system.keep(keep.within("system"));
    keep("steps_per_revolution", schedule_.steps_per_revolution);
    keep("watched", schedule_.watched);
    keep("shapes_all_over", all_over_);
    keep("edge_shapes", edge_);
    if (contact_)
      contact_->keep(keep);
  }

  /// To this run's coordinates, from those whose shapes are given.
  void convert_frames(const Matrix& shapes, Matrix& frames) const {
    const Matrix gram = all_over_.transpose() * all_over_;
    const Matrix basis = orthonormal_combinations(gram, 1e-12 * gram.trace());
    const Matrix q =
        basis * (all_over_ * basis).transpose() * shapes * frames.bottomRows(shapes.cols());
    frames.conservativeResize(machining::MillingRecord::frame_header + q.rows(), Eigen::NoChange);
    frames.bottomRows(q.rows()) = q;
  }

  const model::Tool& tool_;
  const model::Cut& cut_;
  machining::Schedule schedule_;
  Matrix all_over_;
  std::optional<machining::ContactShapes> contact_;
  Matrix edge_; ///< for boring
};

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
                      std::vector<Response>& responses, Checkpoints& checkpoints, const Team& team,
                      Progress& progress) {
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
  const Simulation simulation(model, vibration.basis, schedule, team);
  std::vector<Transient> transients(responses.size());
  team.agree([&] {
    for (int v = team.rank(); v < count(responses); v += team.size()) {
      transients[v].record = simulation.run(responses[v].system, checkpoints, v, progress);
      transients[v].verdict = machining::judge(transients[v].record, cut.travels());
    }
  });
  if (team.rank() == 0)
    gaps.warn_if_large(transients.front().record.watched_peaks, "the cut", progress);
  for (int v = 0; v < count(responses); ++v) {
    Transient& transient = transients[v];
    collect(transient.record, v % team.size(), team);
    collect(transient.verdict, v % team.size(), team);
    if (transient.record.engagement.isZero(0))
      throw InputError(
          model.transient->where,
          fmt::format("the cutter has not reached the workpiece after {} revolutions.\n"
                      "Leave \"revolutions\" out to follow the whole path.",
                      schedule.revolutions));
    if (team.rank() == 0) {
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
