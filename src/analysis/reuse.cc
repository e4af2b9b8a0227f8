#include "lenz/analysis/reuse.h"

#include "dependencies.h"
#include "lenz/magnetics/reaction.h"
#include "steps.h"

namespace lenz::analysis {
namespace {

/// How far all magnets have moved as one. Magnets alone are meshed without regard to the parts.
std::optional<Vec3> common_shift(const model::Case& from, const model::Case& to) {
  const std::vector<model::Magnet>& before = from.sources.magnets;
  const std::vector<model::Magnet>& after = to.sources.magnets;
  if (before.size() != after.size() || from.tolerance != to.tolerance ||
      from.self_induction != to.self_induction ||
      from.needs_eddy_currents() != to.needs_eddy_currents() || !to.sources.iron.empty() ||
      !to.sources.coils.empty())
    return std::nullopt;
  const Vec3 shift = after.front().block.chart.origin - before.front().block.chart.origin;
  for (int m = 0; m < count(before); ++m) {
    const geometry::Block& a = before[m].block;
    const geometry::Block& b = after[m].block;
    if ((b.chart.origin - a.chart.origin - shift).norm() > 1e-3 * geometry::resolution(a) ||
        a.chart.axes != b.chart.axes || a.chart.cylindrical != b.chart.cylindrical ||
        !a.box.isApprox(b.box) || a.volume() != b.volume() ||
        before[m].remanence != after[m].remanence || before[m].name != after[m].name ||
        before[m].relative_permeability != after[m].relative_permeability ||
        before[m].coercivity != after[m].coercivity)
      return std::nullopt;
  }
  return shift;
}

} // namespace

Reuse::Field Reuse::field(const model::Case& model, const Team& team, Progress& progress) {
  const auto solve = [&](const model::Case& which) {
    return [&](Progress& warnings) { return Solvers::field(which, team, warnings); };
  };
  const std::optional<Vec3> shift = common_shift(base_, model);
  if (!shift)
    return own_field_.get(field_key(model), solve(model), progress);
  Field field = base_field_.get("", solve(base_), progress);
  magnetics::Fields& fields = field.first;
  fields.steady = std::make_shared<magnetics::SourceField>(model.sources, std::vector<double>(),
                                                           fields.steady->induced().moved(*shift));
  if (fields.reaction)
    fields.reaction = std::make_shared<magnetics::Reaction>(fields.reaction->moved(*shift));
  return field;
}

structure::Modes Reuse::modes(const model::Case& model, const Team& team, Progress& progress) {
  const structure::ModeRequest request = mode_request(model, base_.sources);
  modes_key_ =
      structure_key(model) + loads_key(request.load_points) + loads_key(request.load_region);
  const auto solve = [&](Progress& warnings) {
    stages_.clear();
    damping_.clear();
    return Solvers::modes(model, team, warnings);
  };
  return modes_.get(modes_key_, solve, progress);
}

structure::Modes Reuse::modes_after(const model::Case& model, const PathStage& stage,
                                    const Team& team, Progress& progress) {
  return stages_[stage.number].get(
      stock_key(model, stage.distance),
      [&](Progress& warnings) { return Solvers::modes_after(model, stage, team, warnings); },
      progress);
}

Damping Reuse::damping(const model::Case& model, const Results& results, const Team& team,
                       Progress& progress) {
  return damping_.get(
      modes_key_ + structure_key(model) + field_key(model) + coordinates_key(model) +
          frequencies_key(model),
      [&](Progress& warnings) { return Solvers::damping(model, results, team, warnings); },
      progress);
}

} // namespace lenz::analysis
