#include "input/case/readers.h"
#include "input/text/text_table.h"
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
    throw InputError(stored.data, fmt::format("the units of this FRF are unknown.\n{}", advice));
  if (!unit)
    throw InputError(
        given ? entry.where("unit") : stored.data,
        fmt::format("\"{}\" is not a displacement, speed or acceleration per force.\n{}", label,
                    advice));
  if (stored.unit && !unit->same_as(*stored.unit))
    progress.warn(entry.where("unit").annotate(
        fmt::format("the numbers of {} are taken in \"{}\", though that file gives them another "
                    "unit. Remove \"unit\" to use the file's.",
                    stored.data.file, label)));
  return *unit;
}

} // namespace

model::FrfRecording read_frf(const Table& entry, Progress& progress) {
  StoredFrf frf = stored_frf(entry, progress);
  const MotionUnit unit = unit_of(entry, frf, progress);
  frf.scale = unit.scale;
  frf.derivatives = unit.derivatives;
  frf.inverted = unit.inverted;
  frf.reversed = entry.flag("reversed");
  frf.from = entry.number_if_given("from", Bounds::non_negative());
  frf.to = entry.number_if_given("to", Bounds::positive());
  frf.max_modes = entry.integer("max_modes", 1, 50);
  frf.entry = entry.where();
  frf.file = entry.where("file");
  return frf;
}

} // namespace lenz::input
