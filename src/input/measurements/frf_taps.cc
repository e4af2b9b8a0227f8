// Pairs the channels of raw taps.

#include "measured_file.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

using SignalKind = StoredSignal::Kind;

struct ChannelPair {
  const StoredSignal* force;
  const StoredSignal* response;
};

bool same_dof(const Dof& a, const Dof& b) {
  return a.node == b.node && std::abs(a.direction) == std::abs(b.direction) &&
         (a.node != 0 || a.name == b.name);
}

bool same_sensor(const StoredSignal& a, const StoredSignal& b) {
  return a.in_columns ? a.number == b.number : same_dof(a.dof, b.dof);
}

/// A channel without a known name or unit is told by its shape, unless others fill its role.
void tell_kinds(StoredSignals& signals, const FrfChoice& choice) {
  const auto any = [&](SignalKind kind) {
    return std::any_of(signals.begin(), signals.end(),
                       [&](const StoredSignal& signal) { return signal.kind == kind; });
  };
  const bool named = any(SignalKind::force) && any(SignalKind::motion);
  for (StoredSignal& signal : signals)
    if (signal.kind == SignalKind::unknown && (!named || signal.number == choice.number))
      signal.kind = is_pulse_train(signal.values) ? SignalKind::force : SignalKind::motion;
  if (!any(SignalKind::force))
    throw InputError(signals.front().where,
                     "this record has no hammer's force, and without it no stiffness.\nList the "
                     "force's file too, as in file = [\"force.uff\", \"ring.uff\"]. For frequency "
                     "and damping alone, use [[measured_tap]].");
  if (!any(SignalKind::motion))
    throw InputError(signals.front().where,
                     "this record has a force but no response.\nList the sensor's file too, or "
                     "name the columns \"time\", \"force\" and \"acceleration\".");
}

/// The n-th force goes with the n-th response; with several sensors, with the n-th of each.
std::vector<std::vector<ChannelPair>> measurements_among(const StoredSignals& signals) {
  std::vector<const StoredSignal*> forces;
  std::vector<const StoredSignal*> responses;
  for (const StoredSignal& signal : signals)
    if (signal.kind == SignalKind::force || signal.kind == SignalKind::motion)
      (signal.kind == SignalKind::force ? forces : responses).push_back(&signal);
  const bool one_sensor = forces.size() == responses.size();
  std::vector<std::vector<ChannelPair>> measurements;
  for (auto at = responses.begin(); at != responses.end(); ++at) {
    const auto alike = [&](const StoredSignal* other) {
      return one_sensor || same_sensor(*other, **at);
    };
    if (std::count_if(responses.begin(), responses.end(), alike) != count(forces))
      throw InputError((*at)->where,
                       fmt::format("there are {} records of force and {} of responses.\nEach "
                                   "sensor needs one record for each of the force.",
                                   forces.size(), responses.size()));
    const ChannelPair pair{forces[std::count_if(responses.begin(), at, alike)], *at};
    const auto own = std::find_if(measurements.begin(), measurements.end(), [&](const auto& pairs) {
      return alike(pairs[0].response) && same_dof(pairs[0].response->dof, pair.response->dof) &&
             same_dof(pairs[0].force->dof, pair.force->dof);
    });
    (own == measurements.end() ? measurements.emplace_back() : *own).push_back(pair);
  }
  return measurements;
}

/// The hits of the chosen response, by default the only one, or the only one of a driving point.
std::vector<ChannelPair> chosen_pairs(const StoredSignals& signals, const FrfChoice& choice) {
  std::vector<std::vector<ChannelPair>> all = measurements_among(signals);
  if (all.size() == 1 && !choice.number)
    return all.front();
  std::vector<int> numbers;
  std::vector<std::vector<ChannelPair>> suited;
  for (const std::vector<ChannelPair>& pairs : all) {
    const auto [force, response] = pairs.front();
    numbers.push_back(response->number);
    const auto named = [&](const ChannelPair& pair) {
      return pair.response->number == choice.number;
    };
    if (choice.number
            ? std::any_of(pairs.begin(), pairs.end(), named)
            : response->dof.same_place(force->dof) && response->dof.along(choice.direction))
      suited.push_back(pairs);
  }
  if (suited.size() != 1)
    throw InputError({signals.front().where.file},
                     fmt::format("the responses are number {}.\nChoose one with \"{}\".",
                                 fmt::join(numbers, ", "),
                                 signals.front().in_columns ? "column" : "function"));
  return suited.front();
}

/// The SI value of a channel's unit; 1 with a warning if it has none.
double scale_of(const StoredSignal& signal, Progress& progress) {
  constexpr const char* advice = "Set \"unit\" to that of the response per force, such as \"g/N\".";
  if (!signal.scale && !signal.label.empty())
    throw InputError(signal.where, fmt::format("\"{}\" is no unit of force or of motion.\n{}",
                                               signal.label, advice));
  if (!signal.scale)
    progress.warn(Location{signal.where.file}.annotate(fmt::format(
        "the {} has no unit, and is taken in {}. Every stiffness and limit depends on that. {}",
        signal.kind == SignalKind::force ? "force" : "response",
        signal.kind == SignalKind::force ? "N"
                                         : std::array{"m", "m/s", "m/s^2"}[signal.derivatives],
        advice)));
  return signal.scale.value_or(1);
}

model::TapRecording recording_of(const ChannelPair& pair, const ChannelPair& first, bool has_unit,
                                 Progress& progress) {
  const auto [force, response] = pair;
  for (const StoredSignal* signal : {force, response})
    if (std::abs(signal->step / first.force->step - 1) > 1e-3)
      throw InputError(signal->where,
                       fmt::format("this record has a time step of {:.4g} s, and the first one of "
                                   "{:.4g} s.\nAll must have the same.",
                                   signal->step, first.force->step));
  if (response->derivatives != first.response->derivatives && !has_unit)
    throw InputError(response->where, "this response is another kind of motion than the first.");
  if (std::abs(response->start - force->start) > force->step / 2)
    progress.warn(response->where.annotate(fmt::format(
        "this record starts at {:.4g} s and its force at {:.4g} s, but they are taken as "
        "simultaneous. Record both channels together.",
        response->start, force->start)));
  const Index n = std::min(force->values.size(), response->values.size());
  const double sign = response->dof.opposes(force->dof) ? -1 : 1;
  const double newtons = has_unit ? 1 : scale_of(*force, progress);
  const double motion = has_unit ? 1 : scale_of(*response, progress);
  return {newtons * force->values.head(n), sign * motion * response->values.head(n), force->step,
          force->where};
}

} // namespace

StoredFrf frf_of_taps(StoredSignals signals, const FrfChoice& choice, Progress& progress) {
  tell_kinds(signals, choice);
  const std::vector<ChannelPair> pairs = chosen_pairs(signals, choice);
  const auto [force, response] = pairs.front();
  check_driving_point(response->where, response->dof, force->dof, choice.direction, progress);

  StoredFrf frf;
  frf.data = response->where;
  for (const ChannelPair& pair : pairs)
    frf.taps.push_back(recording_of(pair, pairs.front(), choice.has_unit, progress));
  if (!choice.has_unit)
    frf.unit = {1, response->derivatives};
  else if (response->scale && force->scale)
    frf.unit = {*response->scale / *force->scale, response->derivatives};
  frf.opposed = response->dof.opposes(force->dof);
  return frf;
}

} // namespace lenz::input
