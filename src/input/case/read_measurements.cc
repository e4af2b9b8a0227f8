#include "input/measurements/read_frf.h"
#include "lenz/dynamics/modal_fit.h"
#include "readers.h"

namespace lenz::input {

void read_measurements(const Table& top, model::Case& model, Progress& progress) {
  model::Measurements& all = model.measurements;
  std::vector<model::MeasuredMode>& modes = model.measured_modes;
  for (const Table& entry : top.tables("measured_frf")) {
    const model::MeasuredFrf& frf = all.frfs.emplace_back(
        read_frf(entry, unique_name(entry, "frf", names_of(all.frfs)), progress));
    warn_about_fit(entry, frf, top.has("stability") || top.has("transient"), progress);
    for (const model::MeasuredMode& mode : dynamics::as_measured_modes(frf))
      modes.insert(mode.residual ? modes.end() : modes.begin() + model::count_resonances(modes),
                   mode);
  }
  for (const Table& entry : top.tables("measured_tap"))
    all.decays.push_back(
        read_decay(entry, unique_name(entry, "tap", names_of(all.decays)), progress));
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
