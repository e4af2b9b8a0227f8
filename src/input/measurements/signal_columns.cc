#include "column_roles.h"
#include "measured_file.h"

namespace lenz::input {
namespace {

ColumnRole time_role() {
  return {"time", {"t", "time*", "s", "sec*"}, units_of(units::time)};
}

/// What a header tells of a channel.
StoredSignal signal_under(const ColumnHeader& header) {
  using Kind = StoredSignal::Kind;
  StoredSignal signal;
  const bool speed = header.has_word({"v", "vx", "vy", "vz", "vel*", "speed"});
  const bool displacement = header.has_word({"u", "disp*", "defl*"});
  if (header.has_word({"f", "fx", "fy", "fz", "force*", "hammer", "load", "input", "excit*"}))
    signal.kind = Kind::force;
  else if (speed || displacement ||
           header.has_word({"a", "ax", "ay", "az", "acc*", "resp*", "sensor", "output"}))
    signal.kind = Kind::motion;
  else if (header.has_word({"index", "sample", "no", "hit"}) && header.unit.empty())
    signal.kind = Kind::other;
  signal.derivatives = speed ? 1 : displacement ? 0 : 2;
  signal.set_unit(header.unit);
  // "x" by itself is a displacement along any axis.
  for (int axis = 0; axis < 3; ++axis) {
    const std::string letter(1, "xyz"[axis]);
    if (header.has_word({"f" + letter, "a" + letter, "v" + letter, "acc" + letter}) ||
        (header.has_word({letter}) && header.words.size() > 1))
      signal.dof.direction = axis + 1;
  }
  return signal;
}

/// The step of some rows, whose times must be evenly spaced.
double even_step(const TextTable& table, const Vector& times, Index first, Index n) {
  const double step = (times[first + n - 1] - times[first]) / static_cast<double>(n - 1);
  for (Index row = 0; row < n; ++row)
    if (!(std::abs(times[first + row] - times[first] - step * static_cast<double>(row)) < step / 2))
      throw InputError(table.where(first + row),
                       "the samples of a tap record must be evenly spaced in time.");
  return step;
}

} // namespace

bool is_pulse_train(const Vector& signal) {
  constexpr double loud = 0.15;     // of the largest value
  constexpr int quiet_per_loud = 4; // samples, at least
  constexpr double one_sided = 0.7; // the sum of the loud samples over that of their sizes
  Vector sorted = signal;
  const auto median = sorted.begin() + sorted.size() / 2;
  std::nth_element(sorted.begin(), median, sorted.end());
  const Eigen::ArrayXd values = signal.array() - *median;
  const Eigen::ArrayXd high = (values.abs() > loud * values.abs().maxCoeff()).select(values, 0);
  return quiet_per_loud * (high != 0).count() < (high == 0).count() &&
         std::abs(high.sum()) > one_sided * high.abs().sum();
}

bool holds_time_record(const TextTable& table) {
  for (const ColumnHeader& header : table.headers)
    if (header.has_word({"freq*", "real", "imag*", "phase"}) || frequency_scale(header.unit))
      return false;
  if (ColumnFinder(table, {time_role()}).has(0))
    return true;
  // Without a name, times are told from frequencies by their fine steps and a hammer's pulse.
  const Matrix& values = table.values;
  bool pulse = false;
  for (Index c = 1; c < values.cols(); ++c)
    pulse |= is_pulse_train(values.col(c));
  return !table.headers.front().has_word({"f"}) && values.rows() > 32 &&
         std::abs(values(32, 0) - values(0, 0)) < 32 * 0.005 &&
         (pulse || values.cols() == 2 || values(values.rows() - 1, 0) < 1);
}

StoredSignals read_signal_columns(const TextTable& table, Progress& progress) {
  ColumnFinder columns(table, {time_role()});
  if (const ColumnHeader& first = table.headers.front();
      !columns.has(0) && (first.has_word({"f", "freq*"}) || frequency_scale(first.unit)))
    throw InputError(table.where_headers(),
                     "this is not a tap record: its first column is a frequency.");
  columns.fill_in_order({0}, progress);
  columns.warn_of_doubts(progress);
  const Vector times = table.column(columns[0], units::time);

  StoredSignals signals;
  for (Index first = 0, end = 1; first < times.size(); first = end++) {
    while (end < times.size() && times[end] > times[end - 1])
      ++end;
    if (end < times.size() && (times[end] != times[0] || end == first + 1))
      table.require_rising(columns[0], "time");
    const double step = even_step(table, times, first, end - first);
    for (const Index column : columns.others()) {
      StoredSignal& signal = signals.emplace_back(signal_under(table.headers[column]));
      signal.where = table.where(first);
      signal.number = static_cast<int>(column) + 1;
      signal.start = times[first];
      signal.step = step;
      signal.values = table.values.col(column).segment(first, end - first);
    }
  }
  return signals;
}

} // namespace lenz::input
