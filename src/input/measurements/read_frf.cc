#include "read_frf.h"

#include "input/case/readers.h"
#include "input/text/text_table.h"
#include "lenz/dynamics/fit_check.h"
#include "lenz/dynamics/modal_fit.h"
#include "measured_file.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

StoredFrf stored_frf(const Table& entry, Progress& progress) {
  const auto files = entry.files("file");
  FrfChoice choice{std::nullopt, entry.direction("direction"), entry.has("unit")};
  const auto choose_by = [&](const char* key) {
    if (entry.has(key))
      choice.number = entry.integer(key, 1, 1'000'000);
  };
  StoredSignals signals;
  for (const auto& [file, bytes] : files) {
    std::variant<StoredFrf, StoredSignals> content;
    if (is_universal_file(bytes)) {
      choose_by("function");
      if (files.size() > 1)
        content = read_universal_signals(bytes, file, progress);
      else
        content = read_universal_file(bytes, file, choice, progress);
    } else if (const TextTable table = parse_table(bytes, file, progress, true);
               holds_time_record(table)) {
      choose_by("column");
      content = read_signal_columns(table, progress);
    } else if (files.size() > 1) {
      throw InputError({file}, "this is not a tap record, and only those can be averaged.\nGive "
                               "each FRF a [[measured_frf]] of its own.");
    } else {
      content = read_frf_columns(table, progress);
    }
    if (const StoredFrf* frf = std::get_if<StoredFrf>(&content))
      return *frf;
    for (StoredSignal& signal : std::get<StoredSignals>(content))
      signals.push_back(std::move(signal));
  }
  return frf_of_taps(std::move(signals), choice, progress);
}

/// That of the numbers in the file. The case's takes the place of the file's own.
MotionUnit unit_of(const Table& entry, const StoredFrf& stored, Progress& progress) {
  constexpr const char* advice =
      "Set \"unit\" in [[measured_frf]], such as \"m/N\", \"(mm/s)/N\" or \"g/N\".";
  const bool given = entry.has("unit");
  const std::string label = given ? entry.text("unit") : stored.label;
  const std::optional<MotionUnit> unit = given ? frf_unit(label) : stored.unit;
  if (!unit && label.empty())
    throw InputError(stored.where, fmt::format("the units of this FRF are unknown.\n{}", advice));
  if (!unit)
    throw InputError(
        given ? entry.where("unit") : stored.where,
        fmt::format("\"{}\" is not a displacement, speed or acceleration per force.\n{}", label,
                    advice));
  if (stored.unit && !unit->same_as(*stored.unit))
    progress.warn(entry.where("unit").annotate(
        fmt::format("the numbers of {} are taken in \"{}\", though that file gives them another "
                    "unit. Remove \"unit\" to use the file's.",
                    stored.where.file, label)));
  return *unit;
}

/// Sets the receptance and the coherence within the band.
void take_band(const Table& entry, const StoredFrf& stored, const MotionUnit& unit,
               model::MeasuredFrf& frf) {
  const double from = entry.has("from") ? entry.number("from", Bounds::non_negative()) : 0;
  const double to = entry.has("to") ? entry.number("to", Bounds::positive())
                                    : stored.top_hz.value_or(Bounds().highest);
  std::vector<Index> rows;
  for (Index k = 0; k < stored.frequencies.size(); ++k)
    if (const double f = stored.frequencies[k];
        f > 0 && from <= f && f <= to && !(unit.inverted && stored.values[k] == 0.0))
      rows.push_back(k);
  model::Receptance all{2 * pi * stored.frequencies(rows), unit.scale * stored.values(rows)};
  for (Index k = 0; k < all.omega.size(); ++k)
    all.values[k] = (unit.inverted ? 1.0 / all.values[k] : all.values[k]) /
                    std::pow(Complex(stored.decay, all.omega[k]), unit.derivatives);

  const Index n = all.omega.size() - (entry.has("from") ? 0 : dynamics::noisy_first_bins(all));
  if (n < 16 || all.values.isZero(0))
    entry.fail(
        "file",
        fmt::format("the FRF has {} points in its band, and a fit needs 16 that are not 0.", n));
  if (!std::isfinite(all.values.cwiseProduct(all.omega).squaredNorm()))
    entry.fail("file", "the values of this FRF are not of a physical size.");
  frf.receptance = {all.omega.tail(n), all.values.tail(n)};
  if (stored.coherence.size() > 0)
    frf.coherence = Vector(stored.coherence(rows)).tail(n);
}

/// A file's opposite directions and `reversed` may tell of the same sensor, and some analysers have
/// turned the sign already. A driving point takes energy in, which settles it.
void set_sign(const Table& entry, const StoredFrf& stored, model::Receptance& receptance,
              Progress& progress) {
  const bool reversed = entry.flag("reversed");
  if (reversed)
    receptance.values *= -1;
  if (!stored.opposed || receptance.values.imag().dot(receptance.omega) <= 0)
    return;
  receptance.values *= -1;
  progress.warn(stored.where.annotate(
      reversed ? "the file's directions already say that the sensor faced the other way, so the "
                 "sign is turned once. Remove \"reversed\"."
               : "the file's directions are opposite, but its values have the sign of a driving "
                 "point, which is kept. Check the directions of hammer and sensor."));
}

/// Data of the convention exp(−iωt), or with the phase as a lag, fit only as their conjugate.
void fit_either_convention(const Table& entry, model::MeasuredFrf& frf, Progress& progress) {
  const int max_modes = entry.integer("max_modes", 1, 50);
  frf.fit = dynamics::fit_modes(frf.receptance, max_modes);
  if (frf.fit.misfit < 0.5)
    return;
  const model::Receptance conjugate{frf.receptance.omega, frf.receptance.values.conjugate()};
  const model::ModalFit other = dynamics::fit_modes(conjugate, max_modes);
  if (other.misfit > frf.fit.misfit / 3)
    return;
  frf.receptance = conjugate;
  frf.fit = other;
  progress.warn(entry.where("file").annotate(
      fmt::format("the phase of \"{}\" rises through its resonances, where it should fall, so its "
                  "sign is turned. Check whether the file gives a lag.",
                  frf.name)));
}

} // namespace

model::MeasuredFrf read_frf(const Table& entry, const std::string& name, Progress& progress) {
  const StoredFrf stored = stored_frf(entry, progress);
  model::MeasuredFrf frf{name, read_body(entry), entry.direction("direction")};
  frf.n_hits = stored.n_hits;
  take_band(entry, stored, unit_of(entry, stored, progress), frf);
  set_sign(entry, stored, frf.receptance, progress);
  fit_either_convention(entry, frf, progress);
  if (frf.fit.modes.empty())
    entry.fail("file", fmt::format("no resonance stands out in this FRF, from {:.4g} to {:.4g} Hz.",
                                   frf.receptance.omega.minCoeff() / (2 * pi),
                                   frf.receptance.omega.maxCoeff() / (2 * pi)));
  dynamics::remove_exponential_window(stored.decay, frf.fit, frf.receptance);
  frf.limit_error = dynamics::check_limit(frf.receptance, frf.fit).error;
  return frf;
}

} // namespace lenz::input
