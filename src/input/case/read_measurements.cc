#include "input/measurements/measured_file.h"
#include "input/text/text_table.h"
#include "readers.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

/// The channel that the entry names, or else the last one that is no hammer's.
StoredSignal sensor_of(const Table& entry, Progress& progress) {
  const auto [file, bytes] = entry.file("file");
  const bool universal = is_universal_file(bytes);
  const StoredSignals signals =
      universal ? read_universal_signals(bytes, file, progress)
                : read_signal_columns(parse_table(bytes, file, progress), progress);
  const char* key = universal ? "function" : "column";
  const int number = entry.has(key) ? entry.integer(key, 1, 1'000'000) : 0;
  const auto found =
      std::find_if(signals.rbegin(), signals.rend(), [&](const StoredSignal& signal) {
        return number > 0 ? signal.number == number
                          : signal.kind == StoredSignal::Kind::motion ||
                                signal.kind == StoredSignal::Kind::unknown;
      });
  if (found == signals.rend() && number > 0)
    entry.fail(key, fmt::format("{} {} of {} is no signal in time.", key, number, file));
  return found != signals.rend() ? *found : signals.back();
}

} // namespace

model::Recordings read_measurements(const Table& top, model::Case& model, Progress& progress) {
  model::Recordings all;
  std::vector<model::MeasuredFrf>& frfs = model.measurements.frfs;
  for (const Table& entry : top.tables("measured_frf")) {
    const std::string name = unique_name(entry, "frf", names_of(frfs));
    all.frfs.push_back(read_frf(entry, progress));
    frfs.push_back({name, read_body(entry), entry.direction("direction")});
  }
  for (const Table& entry : top.tables("measured_tap")) {
    const std::string name = unique_name(entry, "tap", names_of(all.decays));
    const StoredSignal sensor = sensor_of(entry, progress);
    all.decays.push_back({name, sensor.values, sensor.step,
                          entry.number_if_given("frequency", Bounds::positive()),
                          entry.where("file")});
  }
  return all;
}

std::optional<model::Port> first_measured(const model::Case& model,
                                          std::optional<model::Body> body) {
  for (const model::MeasuredMode& mode : model.measured_modes)
    if (!body || mode.body == body)
      return model::Port{{mode.body}, mode.direction};
  for (const model::MeasuredFrf& frf : model.measurements.frfs)
    if (!body || frf.body == body)
      return model::Port{{frf.body}, frf.direction};
  return std::nullopt;
}

model::MeasuredMode read_modal_values(const Table& entry, model::MeasuredMode mode) {
  mode.omega = 2 * pi * entry.number("frequency", Bounds::positive());
  mode.damping_ratio = entry.number("damping_ratio", Bounds::non_negative(1));
  const std::string key = entry.one_of({"mass", "stiffness"});
  mode.mass = entry.number(key, Bounds::positive()) / (key == "mass" ? 1 : square(mode.omega));
  return mode;
}

void read_measured_modes(const Table& top, model::Case& model) {
  std::vector<std::string> names;
  for (const Table& entry : top.tables("mode")) {
    names.push_back(unique_name(entry, "mode", names));
    const model::MeasuredMode mode{read_body(entry), entry.direction("direction")};
    if (entry.has("at_current"))
      model.mr.tables.emplace_back(count(model.measured_modes), read_mode_table(entry));
    model.measured_modes.push_back(entry.has("at_current") ? mode : read_modal_values(entry, mode));
  }
}

} // namespace lenz::input
