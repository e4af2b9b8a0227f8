#include "sites.h"

#include "lenz/machining/floquet.h"
#include "lenz/machining/zero_order.h"

namespace lenz::analysis {
namespace {

using machining::Limit;

/// Deals the speeds out to the ranks in turn, since the slow ones cost most. `solve` returns a
/// limit and a multiplier.
template <typename Solve>
void share_speeds(int n_speeds, const Team& team, const Solve& solve, machining::SiteLobes& lobes) {
  Matrix table = Matrix::Zero(n_speeds, 5);
  team.agree([&] {
    for (int k = team.rank(); k < n_speeds; k += team.size()) {
      const auto [limit, multiplier] = solve(k);
      const Limit found = limit.value_or(Limit{});
      table.row(k) << (limit ? 1 : 0), found.depth, found.frequency, static_cast<int>(found.type),
          multiplier;
    }
  });
  table = team.sum(table);
  for (const auto& row : table.rowwise())
    lobes.limits.push_back(
        row[0] == 0
            ? std::nullopt
            : std::optional(Limit{row[1], row[2], static_cast<machining::Bifurcation>(row[3])}));
  if (!table.col(4).isZero(0))
    lobes.multipliers = table.col(4);
}

void add_site(const model::Case& model, const model::StabilityRequest& request,
              dynamics::System system, const machining::CutSite& site, const Team& team,
              const std::function<void(double)>& advance, machining::Lobes& lobes) {
  const model::Tool& tool = model.tool.value();
  const model::Cut& cut = model.cut.value();
  const std::vector<double>& speeds = request.spindle_speeds;
  std::optional<machining::ZeroOrder> averaged;
  std::optional<machining::Floquet> periodic;
  const auto prepare = [&] {
    if (request.zero_order)
      averaged.emplace(system, tool, cut, site, model.measurements.frfs);
    else
      periodic.emplace(system, tool, cut, site);
  };
  prepare();
  if (cut.boring && averaged)
    lobes.at_any_speed = averaged->lowest_limit();
  const auto solve = [&](int k) {
    advance((k + 0.5) / count(speeds));
    if (system.gyroscopic.size() > 0) {
      system.spindle_speed = speeds[k];
      prepare();
    }
    if (averaged)
      return std::pair{averaged->limit(speeds[k], request.max_depth, model.tolerance), 0.0};
    const machining::Floquet& method = periodic.value();
    return std::pair{method.limit(speeds[k], request.max_depth, model.tolerance),
                     cut.axial_depth > 0 ? method.multiplier(speeds[k], cut.axial_depth) : 0};
  };
  share_speeds(count(speeds), team, solve, lobes.sites.back());
}

} // namespace

Sites::Sites(const model::Case& model, const std::vector<PathStage>& stages, const Team& team)
    : model_(model), team_(team) {
  for (const PathStage& stage : stages)
    sites_.push_back(
        {stage.distance, stage.vibration, stage.eddy, cut_site(stage.vibration, stage.distance)});
}

machining::CutSite Sites::cut_site(const Vibration& vibration, double distance) const {
  return {vibration.basis,
          vibration.system,
          model_.structure,
          model_.tool.value(),
          model_.cut.value(),
          distance,
          model_.stability.value().max_depth,
          team_};
}

Sites Sites::at_current(double current) const {
  Sites changed = *this;
  if (model_.mr.tables.empty())
    return changed;
  model::Case model = model_;
  model.measured_modes = model.mr.modes_at(current, model.measured_modes);
  for (Site& site : changed.sites_) {
    site.vibration = vibration_of(model, site.vibration.modes);
    site.cut = cut_site(site.vibration, site.distance);
    Vector scales = Vector::Ones(site.eddy.size());
    for (int k = 0; k < count(model.measured_modes); ++k)
      scales[site.vibration.basis.n_computed() + k] =
          std::sqrt(model_.measured_modes[k].mass / model.measured_modes[k].mass);
    site.eddy = site.eddy.transformed(scales.asDiagonal());
  }
  return changed;
}

machining::Lobes Sites::lobes(const model::StabilityRequest& request,
                              const dynamics::Settings& settings, Dampers dampers,
                              const std::function<void(double)>& advance) const {
  machining::Lobes lobes;
  for (int s = 0; s < count(sites_); ++s) {
    const Site& site = sites_[s];
    dynamics::System system = site.vibration.system;
    if (dampers != Dampers::none)
      system = site.vibration.dampers.attached(system, settings);
    if (dampers == Dampers::all)
      system.dampers = site.eddy;
    // Only the pass as it is reported needs the modes of its places.
    lobes.sites.push_back(
        {site.distance, machining::ToolPath(model_.cut.value().path).at(site.distance).position,
         advance ? dynamics::coupled_modes(system) : std::vector<dynamics::CoupledMode>()});
    const auto within = [&](double part) {
      if (advance)
        advance((s + part) / count(sites_));
    };
    add_site(model_, request, system, site.cut, team_, within, lobes);
  }
  return lobes;
}

double Sites::lowest_depth(const model::StabilityRequest& request,
                           const dynamics::Settings& settings, Dampers dampers) const {
  const machining::Lobes found = lobes(request, settings, dampers);
  const Limit none{request.max_depth};
  const double depth =
      found.lowest(request.spindle_speeds.empty() ? found.at_any_speed : none).value_or(none).depth;
  // Ranks on unlike processors must still take the same next step.
  return team_.max(std::min(depth, none.depth));
}

} // namespace lenz::analysis
