#include "unit_labels.h"

#include <boost/algorithm/string.hpp>

#include <cmath>
#include <map>
#include <set>
#include <stdexcept>

namespace lenz::input {
namespace {

using Spellings = std::map<std::string, std::string>;

/// Replaces each run of letters that is listed, in any case.
std::string with_spellings(const std::string& text, const Spellings& spellings) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  std::string result;
  for (auto at = text.begin(); at != text.end();) {
    const auto end = is_letter(*at) ? std::find_if_not(at, text.end(), is_letter) : at + 1;
    const std::string word(at, end);
    const auto found = spellings.find(boost::to_lower_copy(word));
    result += found != spellings.end() ? found->second : word;
    at = end;
  }
  return result;
}

std::string respelled(std::string label) {
  static const Spellings spellings = [] {
    Spellings all{{"sec", "s"},      {"secs", "s"},      {"second", "s"},   {"seconds", "s"},
                  {"msec", "ms"},    {"usec", "us"},     {"hertz", "Hz"},   {"cps", "Hz"},
                  {"cpm", "rpm"},    {"meter", "m"},     {"meters", "m"},   {"metre", "m"},
                  {"metres", "m"},   {"micron", "um"},   {"microns", "um"}, {"inches", "in"},
                  {"mil", "thou"},   {"mils", "thou"},   {"newton", "N"},   {"newtons", "N"},
                  {"lbs", "lb"},     {"tesla", "T"},     {"gauss", "G"},    {"oersted", "Oe"},
                  {"amp", "A"},      {"amps", "A"},      {"degree", "deg"}, {"degrees", "deg"},
                  {"radian", "rad"}, {"radians", "rad"}, {"per", "/"}};
    for (const char* symbol :
         {"Hz", "kHz", "rpm", "s",  "ms", "us", "m", "cm", "mm", "um", "in",  "inch", "ft",  "N",
          "kN", "lbf", "lb",  "kg", "A",  "kA", "T", "mT", "Oe", "Pa", "kPa", "MPa",  "deg", "rad"})
      all[boost::to_lower_copy(std::string(symbol))] = symbol;
    return all;
  }();
  for (const char* tooth : {"/tooth", "/flute"})
    boost::ierase_all(label, tooth);
  boost::replace_all(label, "**", "^");
  boost::replace_all(label, "_", " ");
  return with_spellings(label, spellings);
}

/// A label with m/s² in place of g, and the factor that this leaves out.
std::pair<std::string, double> without_gravity(const std::string& label) {
  const std::string plain = boost::erase_all_copy(label, "'s");
  for (const auto& [symbol, factor] : {std::pair{"g", 1.0}, {"gs", 1.0}, {"gn", 1.0}, {"mg", 1e-3}})
    if (std::string text = with_spellings(plain, {{symbol, "(m/s^2)"}}); text != plain)
      return {text, factor * units::standard_gravity};
  return {label, 1};
}

/// The unit of a motion times a force to some power, or of its inverse.
std::optional<MotionUnit> motion_times_force(const std::string& label, int power, bool inverted) {
  const auto [text, gravity] = without_gravity(label);
  const int sign = inverted ? -1 : 1;
  for (int derivatives = 0; derivatives <= 2; ++derivatives) {
    const units::Quantity quantity{
        "", {sign * (1 + power), sign * power, -sign * (derivatives + 2 * power), 0, 0, 0}, "", ""};
    if (const auto scale = label_scale(text, quantity))
      return MotionUnit{*scale * std::pow(gravity, sign), derivatives, inverted};
  }
  return std::nullopt;
}

} // namespace

std::optional<double> label_scale(const std::string& label, const units::Quantity& quantity) {
  // In capitals throughout, "MT" is a millitesla.
  const bool capitals = label == boost::to_upper_copy(label);
  const std::string usual = respelled(label);
  for (const std::string& spelling : {capitals ? usual : label, capitals ? label : usual})
    try {
      return units::scale(spelling, quantity);
    } catch (const std::invalid_argument&) {
      continue;
    }
  return std::nullopt;
}

std::optional<double> frequency_scale(const std::string& label) {
  if (const auto omega = label_scale(label, units::spindle_speed))
    return *omega / (60 * units::rpm);
  return label_scale(label, units::frequency);
}

bool is_unit_label(const std::string& text) {
  static const std::set<std::string> others{"-", "1", "%", "V", "mV", "Volt", "Volts", "EU"};
  // A letter by itself is more often a name.
  return others.count(text) > 0 || boost::istarts_with(text, "dB") || units::is_unit(text) ||
         (text.size() > 1 && (units::is_unit(respelled(text)) || motion_unit(text)));
}

bool MotionUnit::same_as(const MotionUnit& other) const {
  return std::abs(scale / other.scale - 1) < 1e-3 && derivatives == other.derivatives &&
         inverted == other.inverted;
}

std::optional<MotionUnit> motion_unit(const std::string& label) {
  return motion_times_force(label, 0, false);
}

std::optional<MotionUnit> frf_unit(const std::string& label) {
  if (const auto unit = motion_times_force(label, -1, false))
    return unit;
  // A pound by itself is a force, not an apparent mass.
  return boost::contains(label, "/") || label == "kg" ? motion_times_force(label, -1, true)
                                                      : std::nullopt;
}

} // namespace lenz::input
