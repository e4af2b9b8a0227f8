#include "analysis/cutting/cutting_steps.h"

namespace lenz::analysis {
namespace {

/// B at each damper that follows the field, and 0 at the others.
Points fluid_fields(const model::Case& model, const magnetics::Fields& fields) {
  Points B(model.dampers.size(), Vec3::Zero());
  for (int d = 0; d < count(B); ++d)
    if (const auto& yield = model.dampers[d].yield; yield && yield->field_point)
      B[d] = fields.steady->flux_density({*yield->field_point}).front();
  return B;
}

std::vector<double> forces_in(const model::Case& model, const Points& B, double current) {
  std::vector<double> forces(model.dampers.size());
  for (int d = 0; d < count(forces); ++d)
    if (const auto& yield = model.dampers[d].yield)
      forces[d] = value_at(yield->force, yield->field_point ? B[d].norm() : current);
  return forces;
}

/// The fluids' fields at evenly spaced currents. Iron that saturates needs more than the two ends.
std::vector<Points> fields_against_current(const model::Case& model, const Communicator& comm) {
  const auto saturates = [](const model::Iron& piece) { return !piece.bh_curve.empty(); };
  const int n =
      std::any_of(model.sources.iron.begin(), model.sources.iron.end(), saturates) ? 7 : 2;
  std::vector<Points> table(n, Points(model.dampers.size(), Vec3::Zero()));
  for (int k = 0; k < n && model.mr.coil; ++k) {
    model::Case changed = model;
    changed.sources.coils[*model.mr.coil].current_density *=
        model.mr.max_current.value() * k / (n - 1) / model.mr.current;
    Progress silent;
    table[k] = fluid_fields(model, solve_field(changed, comm, silent));
  }
  return table;
}

} // namespace

std::vector<double> yield_forces(const model::Case& model, const magnetics::Fields& fields) {
  return forces_in(model, fluid_fields(model, fields), model.mr.current);
}

// A damper that yields too late holds its point still and damps less, so the limit need not rise
// all the way. The search therefore scans before it bisects.
CurrentSearch search_current(const Pass& pass, const Results& results, Progress& progress) {
  constexpr int n_steps = 16;
  progress.stage("least current");
  const model::Case& model = pass.model();
  const model::Cut& cut = model.cut.value();
  const double highest = model.mr.max_current.value();
  model::StabilityRequest request = model.stability.value();
  request.spindle_speeds = {cut.spindle_speed};
  request.max_depth = std::max(request.max_depth, 1.01 * cut.axial_depth);
  const std::vector<Points> fields = fields_against_current(model, pass.comm());
  const auto depth_at = [&](double current) {
    const double way = current / highest * (count(fields) - 1);
    const int below = std::min(static_cast<int>(way), count(fields) - 2);
    Points B = fields[below];
    for (int d = 0; d < count(B); ++d)
      B[d] += (way - below) * (fields[below + 1][d] - fields[below][d]);
    Pass changed = pass.at_current(current);
    PlaceSearch places(changed, {{results.settings.absorbers, forces_in(model, B, current)}},
                       request.zero_order);
    return lowest_depth(places.weakest({request.spindle_speeds, request.max_depth}),
                        request.max_depth);
  };

  CurrentSearch search;
  for (int k = 0; k <= n_steps; ++k) {
    const double current = highest * k / n_steps;
    const double depth = depth_at(current);
    search.limits.push_back(
        {current, depth < request.max_depth ? std::optional(depth) : std::nullopt});
    if (!search.least && depth > cut.axial_depth)
      search.least = current;
    progress.advance((k + 1.0) / (n_steps + 1));
  }
  if (search.least) {
    double& stable = *search.least;
    for (double unstable = std::max(0.0, stable - highest / n_steps);
         stable - unstable > model.tolerance / 10 * std::max(stable, highest / 100);) {
      const double middle = (stable + unstable) / 2;
      (depth_at(middle) > cut.axial_depth ? stable : unstable) = middle;
    }
  }
  return search;
}

} // namespace lenz::analysis
