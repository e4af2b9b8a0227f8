#include "input/measurements/measured_file.h"
#include "input/text/text_table.h"
#include "lenz/dynamics/impact_test.h"
#include "lenz/dynamics/signal.h"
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

model::MeasuredDecay read_decay(const Table& entry, const std::string& name, Progress& progress) {
  const StoredSignal sensor = sensor_of(entry, progress);
  const Vector record = sensor.values.array() - sensor.values.mean();
  Index blow = 0;
  record.cwiseAbs().maxCoeff(&blow);
  Vector ringing = record.tail(record.size() - blow);
  const auto near = entry.has("frequency")
                        ? std::optional(entry.number("frequency", Bounds::positive()))
                        : std::nullopt;
  if (const double rough = dynamics::ringing_frequency(ringing, sensor.step, {}); rough > 0)
    ringing.conservativeResize(dynamics::until_next_blow(ringing, 1 / (rough * sensor.step)));
  const double frequency = dynamics::ringing_frequency(ringing, sensor.step, near);
  const auto decrement = frequency > 0
                             ? dynamics::logarithmic_decrement(ringing, sensor.step, frequency)
                             : std::nullopt;
  if (!decrement || !(*decrement > 0))
    entry.fail("file",
               "this record does not ring and decay for four periods of four samples each.\n"
               "Check that \"column\" is the sensor's, not the hammer's.");
  return {name, frequency, *decrement};
}

} // namespace lenz::input
