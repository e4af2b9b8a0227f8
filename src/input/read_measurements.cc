#include "frf_file.h"
#include "lenz/dynamics/modal_fit.h"
#include "lenz/dynamics/signal.h"
#include "readers.h"
#include "text_table.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

namespace lenz::input {
namespace {

/// An FRF's unit in SI, and how often its displacement has been differentiated.
std::optional<std::pair<double, int>> meaning_of(std::string unit) {
  // Over a force, g is gravity and not the gram.
  double factor = 1;
  for (const char* gravity : {"g/", "G/", "(g)/", "(G)/"})
    if (boost::starts_with(unit, gravity)) {
      unit.replace(0, std::strlen(gravity), "(m/s^2)/");
      factor = units::standard_gravity;
    }
  for (int derivatives = 0; derivatives <= 2; ++derivatives)
    try {
      return std::pair{factor * units::scale(unit, {"", {0, -1, 2 - derivatives, 0, 0, 0}, "", ""}),
                       derivatives};
    } catch (const std::invalid_argument&) {
      continue;
    }
  return std::nullopt;
}

model::Receptance as_receptance(const Table& entry, const StoredFrf& stored) {
  constexpr const char* advice =
      "Set \"unit\" in [[measured_frf]], such as \"m/N\", \"(mm/s)/N\" or \"g/N\".";
  const std::string unit = entry.has("unit") ? entry.text("unit") : stored.unit;
  if (unit.empty())
    throw InputError(stored.where, fmt::format("the units of this FRF are unknown.\n{}", advice));
  const auto meaning = meaning_of(unit);
  if (!meaning)
    throw InputError(
        entry.has("unit") ? entry.where("unit") : stored.where,
        fmt::format("\"{}\" is not a displacement, speed or acceleration per force.\n{}", unit,
                    advice));

  const double from = entry.has("from") ? entry.number("from", Bounds::non_negative()) : 0;
  const double to = entry.has("to") ? entry.number("to", Bounds::positive()) : Bounds().highest;
  std::vector<Index> rows;
  for (Index k = 0; k < stored.frequencies.size(); ++k)
    if (const double f = stored.frequencies[k]; f > 0 && from <= f && f <= to)
      rows.push_back(k);
  model::Receptance all{2 * pi * stored.frequencies(rows), stored.values(rows)};
  for (Index k = 0; k < all.omega.size(); ++k)
    all.values[k] *= meaning->first / std::pow(Complex(0, all.omega[k]), meaning->second);

  const Index n = all.omega.size() - (entry.has("from") ? 0 : dynamics::noisy_first_bins(all));
  if (n < 16 || all.values.isZero(0))
    entry.fail(
        "file",
        fmt::format("the FRF has {} points in its band, and a fit needs 16 that are not 0.", n));
  return {all.omega.tail(n), all.values.tail(n)};
}

model::MeasuredFrf read_frf(const Table& entry, const std::string& name) {
  const auto [file, bytes] = entry.file("file");
  const StoredFrf stored =
      is_universal_file(bytes)
          ? read_universal_file(bytes, file,
                                entry.has("function")
                                    ? std::optional(entry.integer("function", 1, 1'000'000))
                                    : std::nullopt)
          : read_frf_columns(bytes, file);
  model::MeasuredFrf frf{name, read_body(entry), entry.direction("direction"),
                         as_receptance(entry, stored)};
  if (entry.flag("reversed"))
    frf.receptance.values *= -1;
  const dynamics::ModalFit fit =
      dynamics::fit_modes(frf.receptance, entry.integer("max_modes", 1, 50));
  frf.modes = fit.modes;
  frf.misfit = fit.misfit;
  if (frf.modes.empty())
    entry.fail("file", fmt::format("no resonance stands out in this FRF, from {:.4g} to {:.4g} Hz.",
                                   frf.receptance.omega.minCoeff() / (2 * pi),
                                   frf.receptance.omega.maxCoeff() / (2 * pi)));
  return frf;
}

model::MeasuredDecay read_decay(const Table& entry, const std::string& name) {
  const auto [file, bytes] = entry.file("file");
  const TextTable table = parse_table(bytes, file);
  if (boost::starts_with(table.name(0), "f") || table.unit(0) == "Hz")
    throw InputError({file}, "this is not a tap record: its first column is a frequency.");
  table.require_rising(0, "time");
  const Vector times = table.column(0, units::time);
  const Index n = times.size();
  const double step = (times[n - 1] - times[0]) / static_cast<double>(n - 1);
  for (Index row = 0; row < n; ++row)
    if (std::abs(times[row] - times[0] - step * static_cast<double>(row)) > step / 2)
      throw InputError(table.where(row),
                       "the samples of a tap record must be evenly spaced in time.");

  const int last = static_cast<int>(table.values.cols());
  Vector record =
      table.values.col((entry.has("column") ? entry.integer("column", 2, last) : last) - 1);
  record.array() -= record.mean();
  Index blow = 0;
  record.cwiseAbs().maxCoeff(&blow);
  const Vector ringing = record.tail(n - blow);
  const double frequency = dynamics::ringing_frequency(
      ringing, step,
      entry.has("frequency") ? std::optional(entry.number("frequency", Bounds::positive()))
                             : std::nullopt);
  const auto decrement =
      frequency > 0 ? dynamics::logarithmic_decrement(ringing, step, frequency) : std::nullopt;
  if (!decrement || !(*decrement > 0))
    entry.fail("file",
               "this record does not ring and decay for four periods of four samples each.\n"
               "Check that \"column\" is the sensor's, not the hammer's.");
  return {name, frequency, *decrement};
}

} // namespace

void read_measurements(const Table& top, model::Case& model, Progress& progress) {
  model::Measurements& all = model.measurements;
  for (const Table& entry : top.tables("measured_frf")) {
    const model::MeasuredFrf& frf =
        all.frfs.emplace_back(read_frf(entry, unique_name(entry, "frf", names_of(all.frfs))));
    std::array<double, 2> highest{}; // of the peaks of positive and of negative modes
    for (const model::FittedMode& mode : frf.modes) {
      double& peak = highest[mode.constant > 0 ? 0 : 1];
      peak = std::max(peak, std::abs(mode.at(mode.omega)));
      if (mode.constant > 0)
        model.measured_modes.push_back(
            {frf.body, frf.direction, mode.omega, mode.damping_ratio, 1 / mode.constant});
    }
    if (frf.misfit > 0.3)
      progress.warn(
          entry.where().annotate(fmt::format("the modes fitted to \"{}\" miss it by {:.0f}%. "
                                             "Narrow its band with \"from\" and \"to\", "
                                             "and check its unit.",
                                             frf.name, 100 * frf.misfit)));
    if (highest[1] <= 0.05 * highest[0])
      continue;
    const std::string cause = fmt::format(
        "\"{}\" has modes of negative mass, so hammer and sensor were at different points or faced "
        "opposite ways. For the latter, set reversed = true.",
        frf.name);
    if (highest[1] > highest[0] && (top.has("stability") || top.has("transient")))
      entry.fail("file", cause);
    progress.warn(entry.where().annotate(cause + " No analysis uses those modes."));
  }
  for (const Table& entry : top.tables("measured_tap"))
    all.decays.push_back(read_decay(entry, unique_name(entry, "tap", names_of(all.decays))));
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
