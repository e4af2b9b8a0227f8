#include "pass.h"

#include "lenz/machining/removed_stock.h"

namespace lenz::analysis {
namespace {

using machining::Place;

/// Keeps evenly spaced places, and both sides of each gap and corner.
std::vector<Place> thinned_out(const std::vector<Place>& places, const model::Case& model) {
  constexpr double places_per_diagonal = 150;
  constexpr double least_gap = 1.5e-3; // of the path, of which `places` has every thousandth
  const machining::ToolPath path(model.cut.value().path);
  const geometry::Box workpiece = model.structure.bounds(model::Body::workpiece);
  const double spacing =
      workpiece.isEmpty() ? path.length() : workpiece.diagonal().norm() / places_per_diagonal;
  const auto breaks = [&](int k) {
    return k == 0 || k == count(places) ||
           places[k].distance - places[k - 1].distance > least_gap * path.length() ||
           path.at(places[k].distance).heading != path.at(places[k - 1].distance).heading;
  };
  std::vector<Place> kept;
  for (int k = 0; k < count(places); ++k)
    if (breaks(k) || breaks(k + 1) || places[k].distance >= kept.back().distance + spacing)
      kept.push_back(places[k]);
  return kept;
}

/// Of an interpolated frequency. The speed margin of a recommended cut must cover it, whatever the
/// tolerance.
double allowed_error(const model::Case& model) {
  return std::min(model.tolerance, 0.01);
}

} // namespace

dynamics::System Variant::applied(dynamics::System bare, const dynamics::DamperSet& set,
                                  const model::Impedance& eddy) const {
  if (dampers != Dampers::none)
    bare = set.attached(bare, settings);
  if (dampers == Dampers::all)
    bare.dampers = eddy;
  return bare;
}

bool StageSolver::changes_structure(const model::Case& model) const {
  return model.cut.value().travels() && results_.vibration.value().modes.shapes &&
         !model.structure.bounds(model::Body::workpiece).isEmpty();
}

PathStage StageSolver::uncut(double distance) const {
  const Vibration& vibration = results_.vibration.value();
  return {n_solved_, distance, vibration, nullptr,
          results_.damping ? results_.damping->on_modes : vibration.system.dampers};
}

PathStage StageSolver::modes(const model::Case& model, double distance, Progress& progress) {
  PathStage stage = uncut(distance);
  if (!changes_structure(model))
    return stage;
  ++n_solved_;
  stage.remaining =
      machining::after_cutting(model.structure, model.tool.value(), model.cut.value(), distance)
          .remaining;
  stage.vibration = vibration_of(model, solvers_.modes_after(model, stage, comm_, progress));
  stage.eddy = stage.vibration.system.dampers;
  return stage;
}

void StageSolver::add_eddy_currents(const model::Case& model, PathStage& stage) const {
  if (const auto& damping = results_.damping)
    stage.eddy =
        stage.remaining ? solvers_.impedance_after(model, stage, results_) : damping->on_modes;
}

std::optional<PathStage> StageSolver::solve(const model::Case& model, double distance) {
  if (!changes_structure(model) || !solvers_.covers(model, uncut(distance)))
    return std::nullopt;
  Progress silent;
  PathStage stage = modes(model, distance, silent);
  add_eddy_currents(model, stage);
  return stage;
}

Pass::Pass(model::Case model, const std::vector<Place>& engaged, std::vector<PathStage> stages,
           StageSolver* solver, const Communicator& comm)
    : model_(std::make_shared<model::Case>(std::move(model))),
      places_(thinned_out(engaged, *model_)), stages_(std::move(stages)), solver_(solver),
      comm_(comm) {
  refine_stages();
}

void Pass::refine_stages() {
  constexpr int max_intervals = 16;
  const double near = (places_.back().distance - places_.front().distance) / 50;
  for (const double end : {places_.front().distance, places_.back().distance})
    if (std::abs(stages_[nearest_stage(end)].distance - end) > near)
      insert_stage(end);
  int levels = 0;
  while ((count(stages_) - 1) << levels < max_intervals && count(stages_) > 1)
    ++levels;
  // From the end, so that the stages before keep their numbers.
  for (int s = count(stages_) - 1; s > 0; --s)
    if (change_between(s - 1, s) > allowed_error(*model_))
      bisect(stages_[s - 1].distance, stages_[s].distance, levels);
}

void Pass::bisect(double from, double to, int levels) {
  // Beyond this change of a frequency, the nearest stage's shapes no longer serve.
  constexpr double largest_step = 0.04;
  const double middle = (from + to) / 2;
  const Vector expected = frequencies_at(middle);
  if (levels == 0 || !insert_stage(middle))
    return;
  const int s = nearest_stage(middle);
  const structure::Modes& found = stages_[s].vibration.modes;
  const Index n = std::min<Index>(found.n_natural, expected.size());
  const double miss =
      comm_.max((expected.head(n).array() / found.omega.head(n).array() - 1).abs().maxCoeff());
  // Bisection leaves a quarter of the error. But a frequency rises and falls as the
  // cutter passes the nodes of its mode, so the middle of the whole pass may fit by chance.
  const double length = places_.back().distance - places_.front().distance;
  const bool settled = miss / 4 <= allowed_error(*model_) / 2 && to - from < 0.6 * length;
  const bool after = !settled || change_between(s, s + 1) > largest_step;
  const bool before = !settled || change_between(s - 1, s) > largest_step;
  if (after)
    bisect(middle, to, levels - 1);
  if (before)
    bisect(from, middle, levels - 1);
}

bool Pass::insert_stage(double distance) {
  std::optional<PathStage> stage =
      solver_ != nullptr ? solver_->solve(*model_, distance) : std::nullopt;
  if (!stage)
    return false;
  const auto later = std::find_if(stages_.begin(), stages_.end(), [&](const PathStage& other) {
    return other.distance > distance;
  });
  stages_.insert(later, std::move(*stage));
  cache_ = {};
  return true;
}

double Pass::interpolation_error(double distance) const {
  const auto [before, after] = stages_around(distance);
  const double span = stages_[after].distance - stages_[before].distance;
  const double way = std::abs(distance - stages_[nearest_stage(distance)].distance);
  return span > 0 ? change_between(before, after) * way / span : 0;
}

bool Pass::add_stage(double distance) {
  return interpolation_error(distance) > allowed_error(*model_) / 4 && insert_stage(distance);
}

Pass Pass::at_current(double current) const {
  Pass changed = *this;
  changed.solver_ = nullptr;
  if (model_->mr.tables.empty())
    return changed;
  model::Case model = *model_;
  model.measured_modes = model.mr.modes_at(current, model.measured_modes);
  for (PathStage& stage : changed.stages_) {
    stage.vibration = vibration_of(model, stage.vibration.modes);
    Vector scales = Vector::Ones(stage.eddy.size());
    for (int k = 0; k < count(model.measured_modes); ++k)
      scales[stage.vibration.basis.n_computed() + k] =
          std::sqrt(model_->measured_modes[k].mass / model.measured_modes[k].mass);
    stage.eddy = stage.eddy.transformed(scales.asDiagonal());
  }
  changed.cache_ = {};
  return changed;
}

std::pair<int, int> Pass::stages_around(double distance) const {
  int after = 0;
  while (after < count(stages_) && stages_[after].distance <= distance)
    ++after;
  return {std::max(0, after - 1), std::min(after, count(stages_) - 1)};
}

int Pass::nearest_stage(double distance) const {
  const auto [before, after] = stages_around(distance);
  return distance - stages_[before].distance <= stages_[after].distance - distance ? before : after;
}

double Pass::change_between(int first, int second) const {
  const structure::Modes& a = stages_[first].vibration.modes;
  const structure::Modes& b = stages_[second].vibration.modes;
  double largest = 0;
  for (int k = 0; k < std::min(a.n_natural, b.n_natural); ++k)
    largest = std::max(largest, std::abs(b.omega[k] / a.omega[k] - 1));
  // Ranks on unlike processors must still take the same next step.
  return comm_.max(largest);
}

double Pass::stock_effect() const {
  double largest = 0;
  for (int s = 1; s < count(stages_); ++s)
    largest = std::max(largest, change_between(0, s));
  return largest;
}

Vector Pass::frequencies_at(double distance) const {
  const auto [before, after] = stages_around(distance);
  Vector omega = stages_[nearest_stage(distance)].vibration.system.omega;
  if (const double span = stages_[after].distance - stages_[before].distance; span > 0) {
    const structure::Modes& a = stages_[before].vibration.modes;
    const structure::Modes& b = stages_[after].vibration.modes;
    const int n = std::min(a.n_natural, b.n_natural);
    const double way = (distance - stages_[before].distance) / span;
    omega.head(n) = (1 - way) * a.omega.head(n) + way * b.omega.head(n);
  }
  return omega;
}

dynamics::System Pass::system_at(double distance, const Variant& variant) const {
  const PathStage& stage = stages_[nearest_stage(distance)];
  dynamics::System bare = stage.vibration.system;
  bare.omega = frequencies_at(distance);
  return variant.applied(bare, stage.vibration.dampers, stage.eddy);
}

const machining::CutSite& Pass::site_at(double distance) {
  const Vibration& vibration = stages_[nearest_stage(distance)].vibration;
  return cache_.sites
      .try_emplace(distance, vibration.basis, vibration.system, model_->structure,
                   model_->tool.value(), model_->cut.value(), distance,
                   model_->stability.value().max_depth, comm_)
      .first->second;
}

const AirGaps& Pass::gaps_at(double distance) {
  const int s = nearest_stage(distance);
  return cache_.gaps.try_emplace(s, *model_, stages_[s].vibration).first->second;
}

Pass::ModeTable Pass::mode_table(const Variant& variant, double depth) {
  const int n_modes = count(stages_.front().vibration.system.real_modes());
  const Matrix blank = Matrix::Zero(n_modes, count(places_));
  ModeTable table{blank, blank, blank};
  for (auto first = places_.begin(); first != places_.end();) {
    const int s = nearest_stage(first->distance);
    const auto end = std::find_if(first, places_.end(), [&](const Place& place) {
      return nearest_stage(place.distance) != s;
    });
    const Vibration& vibration = stages_[s].vibration;
    const Matrix stiffness =
        cache_.cutting
            .try_emplace(s, vibration.basis, model_->structure, model_->tool.value(),
                         model_->cut.value(), std::vector<Place>(first, end), comm_)
            .first->second.stiffness(depth, Vector::Zero(vibration.system.size()), 1);
    const model::Impedance Z = system_at(stages_[s].distance, variant).impedance();
    const std::vector<int> modes = vibration.system.real_modes();
    const auto offset = static_cast<int>(first - places_.begin());
    for (int m = 0; m < std::min(n_modes, count(modes)); ++m) {
      const double omega = vibration.system.omega[modes[m]];
      const double damping = Z.at(omega, modes[m]).real();
      const ComplexVector& complex = vibration.system.gains;
      table.gain.row(m).segment(offset, stiffness.cols()) =
          (complex.size() > 0 ? std::abs(complex[modes[m]]) : 1) / (omega * damping) *
          stiffness.row(modes[m]);
      table.decay.row(m).segment(offset, stiffness.cols()).setConstant(damping / 2);
    }
    for (int p = offset; p < offset + stiffness.cols(); ++p) {
      const Vector omega = frequencies_at(places_[p].distance)(modes);
      const int n = std::min(n_modes, count(modes));
      table.omega.col(p).head(n) = omega.head(n);
    }
    first = end;
  }
  for (Matrix* values : {&table.gain, &table.omega, &table.decay})
    comm_.broadcast(*values);
  return table;
}

} // namespace lenz::analysis
