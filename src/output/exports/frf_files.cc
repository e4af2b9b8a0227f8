#include "exports.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

/// ±1, ±2 or ±3 along an axis, and else 0.
int direction_code(const Vec3& direction) {
  int axis = 0;
  if (direction.cwiseAbs().maxCoeff(&axis) < 1 - 1e-9)
    return 0;
  return direction[axis] > 0 ? axis + 1 : -axis - 1;
}

std::string place_text(const model::Port& port) {
  return fmt::format("at [{:.5g}] m along [{:.3g}]",
                     fmt::join(port.point ? port.point->position : Vec3::Zero(), " "),
                     fmt::join(port.direction, " "));
}

/// Lines hold at most 80 characters of ASCII.
std::string line(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c > 126; }, '?');
  return text.substr(0, 80) + "\n";
}

std::string axis_line(int type, int length_exponent, int force_exponent, const char* label,
                      const char* unit) {
  return fmt::format("{:10}{:5}{:5}{:5} {:20} {:20}\n", type, length_exponent, force_exponent, 0,
                     label, unit);
}

} // namespace

std::string universal_file(const model::FrfRequest& request,
                           const dynamics::FrequencyResponse& frf) {
  const Index n = frf.frequencies.size();
  const double step =
      n > 1 ? (frf.frequencies[n - 1] - frf.frequencies[0]) / static_cast<double>(n - 1) : 0;
  const bool even =
      step > 0 && frf.frequencies.isApprox(
                      Vector::LinSpaced(n, frf.frequencies[0], frf.frequencies[n - 1]), 1e-9);
  const auto& [input, output] = std::tie(request.input, request.output);
  const bool one_point = input.point.value_or(model::PartPoint()).position ==
                         output.point.value_or(model::PartPoint()).position;

  std::string text =
      fmt::format("    -1\n   164\n{:10}{:20}{:10}\n{:25.17E}{:25.17E}{:25.17E}\n{:25.17E}\n    "
                  "-1\n    -1\n    58\n",
                  1, "SI", 1, 1.0, 1.0, 1.0, 0.0);
  text += line("Receptance " + request.name) + line("Force " + place_text(input)) + "NONE\n" +
          line("Response " + place_text(output)) + "From lenz, in the axes of its case\n";
  text += fmt::format("{:5}{:10}{:5}{:10} {:10}{:10}{:4} {:10}{:10}{:4}\n", 4, 1, 0, 0, "NONE",
                      one_point ? 1 : 2, direction_code(output.direction), "NONE", 1,
                      direction_code(input.direction));
  text += fmt::format("{:10}{:10}{:10}{:13.5E}{:13.5E}{:13.5E}\n", 6, n, even ? 1 : 0,
                      even ? frf.frequencies[0] : 0.0, even ? step : 0.0, 0.0);
  text += axis_line(18, 0, 0, "Frequency", "Hz") + axis_line(8, 1, 0, "Displacement", "m") +
          axis_line(13, 0, 1, "Force", "N") + axis_line(0, 0, 0, "NONE", "NONE");
  for (Index k = 0; k < n; ++k) {
    if (!even)
      text += fmt::format("{:13.5E}", frf.frequencies[k]);
    text += fmt::format("{:20.12E}{:20.12E}", frf.receptance[k].real(), frf.receptance[k].imag());
    if (!even || k % 2 == 1 || k + 1 == n)
      text += '\n';
  }
  return text + "    -1\n";
}

std::string cutpro_file(const dynamics::FrequencyResponse& frf) {
  std::string text;
  for (Index k = 0; k < frf.frequencies.size(); ++k)
    text +=
        fmt::format("{:.9g}\t{:.9e}\t{:.9e}{}\n", frf.frequencies[k], frf.receptance[k].real(),
                    frf.receptance[k].imag(), k == 0 ? "\tFreq\tHz\tReal\tm/N\tImag\tReal" : "");
  return text;
}

} // namespace lenz::output
