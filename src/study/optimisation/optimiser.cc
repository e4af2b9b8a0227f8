#include "optimiser.h"

#include "lenz/core/units.h"
#include "lenz/geometry/clearance.h"
#include "search.h"

#include <fmt/format.h>

namespace lenz::study {
namespace {

constexpr double rounding = 1e-9;

/// A mass that is unknown is within any limit.
bool within_mass(std::optional<double> magnet_mass, std::optional<double> limit) {
  return !limit || magnet_mass <= *limit * (1 + rounding);
}

/// Throws an InputError that names the first constraint of its optimisation that a design breaks.
void require_allowed(const model::Case& design, std::optional<double> max_magnet_mass) {
  const model::OptimisationRequest& request = design.optimisation.value();
  if (const double mass = design.sources.magnet_mass().value_or(0);
      !within_mass(mass, max_magnet_mass))
    throw InputError(request.where, fmt::format("the magnets weigh {:.4g} g, above {:.4g} g.",
                                                1000 * mass, 1000 * max_magnet_mass.value()));
  for (const model::NamedBlock& source : design.sources.named_blocks()) {
    for (const model::OptimisationRequest::KeepOut& zone : request.keep_out)
      if (geometry::overlap(source.block, zone.block) > 0)
        throw InputError(zone.where, fmt::format("{} \"{}\" enters this keep-out zone.",
                                                 source.kind, source.name));
    if (request.clearance == 0)
      continue;
    for (const model::Part& part : design.structure.parts)
      if (const double gap = geometry::clearance(source.block, part.block);
          gap < request.clearance * (1 - rounding))
        throw InputError(request.where,
                         fmt::format("{} \"{}\" is {} from part \"{}\", below the clearance.",
                                     source.kind, source.name, units::millimetres(gap), part.name));
  }
}

} // namespace

std::optional<double> objective_of(const Row& row, const Communicator& comm) {
  std::vector<double> value;
  if (comm.rank() == 0 && !row.outputs.empty() && row.outputs.front().is_number())
    value.push_back(row.outputs.front().get<double>());
  value = comm.gather(value);
  return value.empty() ? std::nullopt : std::optional(value.front());
}

Optimiser::Optimiser(const CaseFile& file, Journal& journal, const Communicator& comm,
                     Progress& progress)
    : request_(file.loaded.model.optimisation.value()), journal_(journal), comm_(comm),
      progress_(progress), runner_(file.source, file.loaded, request_.space, comm) {
  comm.on_root([&] { earlier_ = journal.rows(); });
}

std::optional<double> Optimiser::try_design(const Values& values) {
  const std::vector<std::string> settings = request_.space.settings(values);
  const int number = count(trials_);
  Trial trial{values};
  if (comm_.sum(static_cast<double>(earlier_.count(number))) > 0) {
    trial.row = earlier_[number];
    ++n_resumed_;
  } else {
    trial.row = runner_.run(number, settings);
    if (!trial.row.outputs.empty() && !trial.row.outputs.front().is_number())
      trial.row.error = "the objective is not a number.";
    comm_.on_root([&] { journal_.append(trial.row); });
  }
  trial.objective = objective_of(trial.row, comm_);
  trial.magnet_mass = runner_.read(settings).model.sources.magnet_mass();
  return trials_.emplace_back(trial).objective;
}

void Optimiser::search_with(const Values& choice, std::optional<double> max_magnet_mass) {
  const std::vector<model::StudyRequest::Variable>& variables = request_.space.variables;
  const auto values_at = [&](const Vector& place) {
    Values values = choice;
    for (int v = 0, d = 0; v < count(variables); ++v)
      if (const auto& range = variables[v].range)
        values[v] = variables[v].value_of((*range)[0] + place[d++] * ((*range)[1] - (*range)[0]));
    return values;
  };
  Landscape landscape;
  for (const model::StudyRequest::Variable& variable : variables)
    landscape.n_dimensions += variable.range ? 1 : 0;
  landscape.allowed = [&](const Vector& place) {
    try {
      require_allowed(runner_.read(request_.space.settings(values_at(place))).model,
                      max_magnet_mass);
    } catch (const InputError& error) {
      if (refusal_.empty())
        refusal_ = error.what();
      return false;
    }
    return true;
  };
  landscape.height = [&](const Vector& place) -> std::optional<double> {
    progress_.advance(count(trials_) / request_.most_designs());
    const std::optional<double> objective = try_design(values_at(place));
    return objective && !request_.maximise ? -*objective : objective;
  };
  if (!search(landscape, request_.n_evaluations, request_.space.seed))
    progress_.warn(fmt::format("a search had not settled after {} designs, so a better one may lie "
                               "nearby. Raise evaluations in [optimise].",
                               request_.n_evaluations));
}

Trial Optimiser::best_within(std::optional<double> max_magnet_mass) {
  model::StudyRequest choices = request_.space;
  for (model::StudyRequest::Variable& variable : choices.variables)
    if (variable.range)
      variable = {variable.keys, {{}}};
  const model::Designs designs(choices);
  refusal_.clear();
  for (int k = 0; k < choices.n_designs; ++k)
    search_with(designs[k], max_magnet_mass);

  const double sign = request_.maximise ? 1 : -1;
  const Trial* best = nullptr;
  for (const Trial& trial : trials_)
    if (within_mass(trial.magnet_mass, max_magnet_mass) &&
        (best == nullptr || !best->objective ||
         (trial.objective && sign * *trial.objective > sign * *best->objective)))
      best = &trial;
  if (best == nullptr)
    throw InputError(request_.where,
                     "no design was found that keeps to the constraints.\nThe first was refused: " +
                         refusal_);
  if (!best->objective) {
    std::string error = best->row.error;
    comm_.broadcast(error);
    throw RunError("every design failed.\nThe last: " + error);
  }
  return *best;
}

} // namespace lenz::study
