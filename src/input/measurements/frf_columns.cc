#include "column_roles.h"
#include "input/text/number_text.h"
#include "measured_file.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

namespace lenz::input {
namespace {

enum FrfRole { hertz, real_part, imaginary_part, magnitude, phase_angle, coherence_role };

std::vector<ColumnRole> frf_roles() {
  return {
      {"frequency",
       {"f", "freq*", "hz", "omega", "ω"},
       [](const std::string& unit) { return frequency_scale(unit).has_value(); }},
      {"real", {"re", "real*"}},
      {"imaginary", {"im", "imag*"}},
      {"magnitude", {"mag*", "amp*", "abs*", "mod*", "gain"}},
      {"phase", {"phase*", "ph", "pha", "phi", "φ", "ang*", "arg*", "lag"}, units_of(units::angle)},
      {"coherence", {"coh*", "gamma*"}}};
}

[[noreturn]] void refuse_columns(const TextTable& table, const std::string& cause) {
  throw InputError(table.where_headers(),
                   fmt::format("this is not an FRF: {}.\nAn FRF has columns of frequency, and of "
                               "real and imaginary part or of magnitude and phase.",
                               cause));
}

Vector frequencies_in(const TextTable& table, Index column, Progress& progress) {
  table.require_rising(column, "frequency");
  const ColumnHeader& header = table.headers[column];
  if (const auto scale = frequency_scale(header.unit))
    return *scale * table.values.col(column);
  if (header.unit.empty() && header.has_word({"omega", "ω"}))
    progress.warn(table.where_headers().annotate(
        fmt::format("\"{0}\" has no unit, and is taken in Hz. If it is not, write \"{0} [rad/s]\".",
                    header.text)));
  return table.column(column, units::frequency);
}

void read_parts(const TextTable& table, Index real, Index imaginary, StoredFrf& frf) {
  const std::string& first = table.headers[real].unit;
  const std::string& second = table.headers[imaginary].unit;
  frf.label = first.empty() ? second : first;
  double ratio = 1;
  if (!second.empty() && second != frf.label) {
    const auto own = frf_unit(first);
    const auto other = frf_unit(second);
    if (!own || !other || own->derivatives != other->derivatives ||
        own->inverted != other->inverted)
      refuse_columns(table, "its real and imaginary parts have different units");
    ratio = other->scale / own->scale;
  }
  frf.values = table.values.col(real) + Complex(0, ratio) * table.values.col(imaginary);
}

/// From a column in a unit such as "dB", "dB m/N" or "dB re 1e-6 m/N". Leaves the reference's unit.
Vector from_decibels(const Vector& levels, std::string& label) {
  const auto next_word = [&] {
    boost::trim_if(label, boost::is_any_of(" ,.:"));
    if (boost::starts_with(label, "(") && label.find(')') + 1 == label.size())
      label = label.substr(1, label.size() - 2);
    return label.substr(0, label.find(' '));
  };
  label.erase(0, 2);
  if (const std::string word = next_word();
      is_among(boost::to_lower_copy(word), {"re", "re.", "ref*"}))
    label.erase(0, word.size());
  const std::string word = next_word();
  const std::optional<double> reference = number_in<double>(word);
  if (reference)
    label = boost::trim_copy(label.substr(word.size()));
  return reference.value_or(1) * (levels.array() * std::log(10) / 20).exp();
}

void read_polar(const TextTable& table, Index size, Index angle, StoredFrf& frf) {
  const ColumnHeader& header = table.headers[size];
  frf.label = header.unit;
  Vector sizes = table.values.col(size);
  if (boost::istarts_with(frf.label, "dB")) {
    sizes = from_decibels(sizes, frf.label);
  } else if (boost::icontains(header.text, "dB")) {
    frf.label = "dB " + frf.label;
    sizes = from_decibels(sizes, frf.label);
  }
  if (Index row = 0; sizes.minCoeff(&row) < 0)
    throw InputError(table.where(row), "this magnitude is negative.\nIf it is a level, give its "
                                       "column a unit such as \"dB re 1 m/N\".");
  // Across a resonance the phase turns by more than 60 degrees, and 60 radians are twenty modes.
  const Vector bare = table.values.col(angle);
  const bool degrees = bare.maxCoeff() - bare.minCoeff() > 60 || bare.cwiseAbs().maxCoeff() > 80;
  const double sense = table.headers[angle].has_word({"lag"}) ? -1 : 1;
  const Vector angles = sense * table.column(angle, units::angle, degrees ? pi / 180 : 1);
  frf.values = sizes.array() * (Complex(0, 1) * angles.array()).exp();
}

} // namespace

StoredFrf read_frf_columns(const TextTable& table, Progress& progress) {
  ColumnFinder columns(table, frf_roles());
  if (table.values.cols() < 3)
    refuse_columns(table, "it has two columns");
  const bool cartesian = columns.has(real_part) && columns.has(imaginary_part);
  const bool polar =
      !cartesian && columns.has(phase_angle) &&
      (columns.has(magnitude) || !(columns.has(real_part) || columns.has(imaginary_part)));
  if (!cartesian && !polar) {
    for (const int role : {magnitude, phase_angle})
      if (columns.has(role))
        refuse_columns(table, fmt::format("column {} is \"{}\", without its counterpart",
                                          columns[role] + 1, table.headers[columns[role]].text));
    if (table.values.cols() > 3 && table.headers[1].text.empty())
      refuse_columns(table, fmt::format("it has {} columns without headers", table.values.cols()));
    for (const Index column : columns.others())
      if (column < 3 && table.headers[column].has_word({"psd", "asd"}))
        refuse_columns(table,
                       fmt::format("column {} is \"{}\"", column + 1, table.headers[column].text));
  }
  columns.fill_in_order(polar ? std::vector<int>{hertz, magnitude, phase_angle}
                              : std::vector<int>{hertz, real_part, imaginary_part},
                        progress);
  columns.warn_of_doubts(progress);

  StoredFrf frf;
  frf.data = table.where_headers();
  frf.frequencies = frequencies_in(table, columns[hertz], progress);
  if (polar)
    read_polar(table, columns[magnitude], columns[phase_angle], frf);
  else
    read_parts(table, columns[real_part], columns[imaginary_part], frf);
  frf.unit = frf_unit(frf.label);
  if (columns.has(coherence_role)) {
    frf.coherence = table.values.col(columns[coherence_role]);
    frf.coherence /= frf.coherence.maxCoeff() > 2 ? 100 : 1;
  }
  return frf;
}

} // namespace lenz::input
