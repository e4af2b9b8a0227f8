#include "lenz/analysis/reuse.h"

#include "dependencies.h"
#include "lenz/magnetics/reaction.h"
#include "steps.h"

namespace lenz::analysis {
namespace {

/// How far each magnet has moved, if that is the only change. Magnets alone are meshed without
/// regard to the parts.
std::optional<Points> magnet_shifts(const model::Case& from, const model::Case& to) {
  const std::vector<model::Magnet>& before = from.sources.magnets;
  const std::vector<model::Magnet>& after = to.sources.magnets;
  if (before.size() != after.size() || from.tolerance != to.tolerance ||
      from.self_induction != to.self_induction ||
      from.needs_eddy_currents() != to.needs_eddy_currents() || !to.sources.iron.empty() ||
      !to.sources.coils.empty())
    return std::nullopt;
  Points shifts;
  for (int m = 0; m < count(before); ++m) {
    const geometry::Block& a = before[m].block;
    const geometry::Block& b = after[m].block;
    if (a.chart.axes != b.chart.axes || a.chart.cylindrical != b.chart.cylindrical ||
        !a.box.isApprox(b.box) || a.volume() != b.volume() ||
        before[m].remanence != after[m].remanence || before[m].name != after[m].name ||
        before[m].relative_permeability != after[m].relative_permeability ||
        before[m].coercivity != after[m].coercivity)
      return std::nullopt;
    shifts.emplace_back(b.chart.origin - a.chart.origin);
  }
  return shifts;
}

/// The largest relative error in B² that comes from moving each magnet's induced polarisation with
/// it, although the other magnets' field there changes.
double error_of_moving(const model::Sources& from, const model::Sources& to, const Points& shifts) {
  const magnetics::SourceField before(from, {});
  const magnetics::SourceField after(to, {});
  double largest = 0;
  for (int m = 0; m < count(from.magnets); ++m) {
    const model::Magnet& magnet = from.magnets[m];
    const std::vector<std::pair<Vec3, double>> samples = geometry::volume_samples(magnet.block);
    Points points;
    Points moved;
    for (int k = 0; k < count(samples); k += 1 + count(samples) / 64)
      moved.emplace_back(points.emplace_back(samples[k].first) + shifts[m]);
    const double change =
        (flattened(after.flux_density(moved)) - flattened(before.flux_density(points))).norm() /
        std::sqrt(count(points));
    largest = std::max(largest, 2 * (magnet.relative_permeability - 1) * change /
                                    std::max(magnet.remanence.norm(), 1e-9));
  }
  return largest;
}

/// Whether a mesh that is graded for some sources notices every peak in the field of others.
bool lie_near(const model::Sources& first, const model::Sources& second) {
  const std::vector<geometry::Block> a = first.blocks();
  const std::vector<geometry::Block> b = second.blocks();
  const auto near = [](const geometry::Block& one, const geometry::Block& other) {
    const double way = std::max((one.bounds().min() - other.bounds().min()).norm(),
                                (one.bounds().max() - other.bounds().max()).norm());
    return way < std::min(one.width(), other.width()) / 3;
  };
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), near);
}

} // namespace

const Reuse::Field& Reuse::base_field(const Team& team, Progress& progress) {
  return base_field_.get(
      "", [&](Progress& warnings) { return Solvers::field(base_, team, warnings); }, progress);
}

Reuse::Field Reuse::field(const model::Case& model, const Team& team, Progress& progress) {
  const std::optional<Points> shifts = forces_needed_ ? std::nullopt : magnet_shifts(base_, model);
  const double error =
      shifts ? team.max(error_of_moving(base_.sources, model.sources, *shifts)) : 1;
  if (!shifts || error > model.tolerance / 3)
    return own_field_.get(
        field_key(model), [&](Progress& warnings) { return Solvers::field(model, team, warnings); },
        progress);
  magnetics::Fields fields = base_field(team, progress).first;
  fields.steady = std::make_shared<magnetics::SourceField>(model.sources, std::vector<double>(),
                                                           fields.steady->induced().moved(*shifts));
  if (fields.reaction)
    fields.reaction = std::make_shared<magnetics::Reaction>(fields.reaction->moved(*shifts));
  fields.error_estimate = std::hypot(fields.error_estimate, error);
  return {fields, {}};
}

structure::Modes Reuse::modes(const model::Case& model, const Team& team, Progress& progress) {
  const structure::ModeRequest request = mode_request(model, base_.sources);
  modes_key_ =
      structure_key(model) + loads_key(request.load_points) + loads_key(request.load_region);
  const auto solve = [&](Progress& warnings) {
    stages_.clear();
    damping_.clear();
    base_mesh_.clear();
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
  const auto motions_key = [](const model::Case& of) {
    return structure_key(of) + coordinates_key(of) + frequencies_key(of);
  };
  const auto mesh_of_base = [&](Progress& silent) {
    const magnetics::Fields& fields = base_field(team, silent).first;
    const Damping found = solve_damping(base_, fields, results.vibration, team, silent);
    return eddy::KnownMesh{found.eddy.conductors, found.eddy.skin_error};
  };
  const auto solve = [&](Progress& warnings) {
    Progress silent;
    const bool similar = motions_key(model) == motions_key(base_) &&
                         sources_key(model) != sources_key(base_) &&
                         lie_near(model.sources, base_.sources);
    return solve_damping(model, results.fields, results.vibration, team, warnings,
                         similar ? &base_mesh_.get(modes_key_, mesh_of_base, silent) : nullptr);
  };
  return damping_.get(modes_key_ + motions_key(model) + field_key(model), solve, progress);
}

} // namespace lenz::analysis
