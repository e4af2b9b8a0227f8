#include "lenz/core/units.h"

#include "lenz/core/decimal.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

#include <cctype>
#include <charconv>
#include <cmath>
#include <map>
#include <stdexcept>

namespace lenz::units {
namespace {

struct Unit {
  double scale = 1;
  std::array<int, 6> exponents{};
  bool takes_prefix = false;

  void multiply(const Unit& other, int power) {
    scale *= std::pow(other.scale, power);
    for (std::size_t i = 0; i < exponents.size(); ++i)
      exponents[i] += power * other.exponents[i];
  }
};

constexpr double inch = 0.0254;
constexpr double pound = 0.45359237;
constexpr double pound_force = pound * standard_gravity;
constexpr double turn = 60 * rpm;

const std::map<std::string, Unit>& named_units() {
  static const std::map<std::string, Unit> table{
      {"1", {}},
      {"%", {0.01}},
      {"m", {1, length.exponents, true}},
      {"in", {inch, length.exponents}},
      {"inch", {inch, length.exponents}},
      {"thou", {inch / 1000, length.exponents}},
      {"ft", {12 * inch, length.exponents}},
      {"g", {1e-3, mass.exponents, true}},
      {"lbm", {pound, mass.exponents}},
      {"s", {1, time.exponents, true}},
      {"min", {60, time.exponents}},
      {"Hz", {1, frequency.exponents, true}},
      {"rad", {1, angle.exponents, true}},
      {"deg", {turn / 360, angle.exponents}},
      {"rev", {turn, angle.exponents}},
      {"rpm", {rpm, spindle_speed.exponents}},
      {"RPM", {rpm, spindle_speed.exponents}},
      {"N", {1, force.exponents, true}},
      {"lbf", {pound_force, force.exponents}},
      {"Ns", {1, impulse.exponents, true}},
      {"Nm", {1, {2, 1, -2, 0, 0, 0}, true}},
      {"Pa", {1, pressure.exponents, true}},
      {"bar", {1e5, pressure.exponents}},
      {"cP", {1e-3, viscosity.exponents}},
      {"psi", {pound_force / (inch * inch), pressure.exponents, true}},
      {"ksi", {1000 * pound_force / (inch * inch), pressure.exponents}},
      {"A", {1, {0, 0, 0, 1, 0, 0}, true}},
      {"S", {1, {-2, -1, 3, 2, 0, 0}, true}},
      {"%IACS", {58e4, conductivity.exponents}},
      {"T", {1, flux_density.exponents, true}},
      {"G", {1e-4, flux_density.exponents, true}},
      {"Oe", {1000 / (2 * turn), field_strength.exponents, true}},
      {"K", {1, temperature.exponents}},
      {"degC", {1, temperature.exponents}},
      {"degF", {5.0 / 9, temperature.exponents}}};
  return table;
}

Unit look_up(const std::string& symbol) {
  static const std::map<char, double> prefixes{{'n', 1e-9}, {'u', 1e-6}, {'m', 1e-3}, {'c', 1e-2},
                                               {'k', 1e3},  {'M', 1e6},  {'G', 1e9}};
  const auto& table = named_units();
  if (const auto whole = table.find(symbol); whole != table.end())
    return whole->second;
  const auto prefix = prefixes.find(symbol.front());
  const auto rest = table.find(symbol.substr(1));
  if (prefix == prefixes.end() || rest == table.end() || !rest->second.takes_prefix)
    throw std::invalid_argument(fmt::format("\"{}\" is not a known unit", symbol));
  return {prefix->second * rest->second.scale, rest->second.exponents};
}

std::string in_ascii(std::string text) {
  for (const auto& [from, to] :
       {std::pair{"µ", "u"}, std::pair{"μ", "u"}, std::pair{"²", "^2"}, std::pair{"³", "^3"},
        std::pair{"°", "deg"}, std::pair{"·", " "}, std::pair{"*", " "}, std::pair{"−", "-"},
        std::pair{"\u00a0", " "}})
    boost::replace_all(text, from, to);
  return boost::trim_copy(text);
}

/// Reads factors such as "N s/mm^2"; all that follow a slash divide, up to the end of its
/// brackets. "lb" stands for `lb`.
Unit parse_unit(const std::string& text, const char* lb) {
  const auto is_letter = [](char c) {
    return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '%';
  };
  Unit unit;
  int sign = 1;
  std::vector<int> outer_signs{1};
  const char* const end = text.data() + text.size();
  for (const char* at = text.data(); at != end;) {
    if (*at == ' ' || *at == '/' || *at == '(' || (*at == ')' && outer_signs.size() > 1)) {
      if (*at == '(')
        outer_signs.push_back(sign);
      else if (*at != ' ')
        sign = *at == '/' ? -outer_signs.back() : outer_signs.back();
      if (*at++ == ')')
        outer_signs.pop_back();
      continue;
    }
    const char* symbol_end = std::find_if_not(at, end, is_letter);
    if (symbol_end == at && *at == '1' && at + 1 != end && at[1] == '/')
      ++symbol_end;
    if (symbol_end == at)
      throw std::invalid_argument(fmt::format("\"{}\" cannot be read as a unit", text));
    const std::string symbol(at, symbol_end);
    const bool caret = symbol_end != end && *symbol_end == '^';
    int power = 1;
    const auto read = std::from_chars(symbol_end + (caret ? 1 : 0), end, power);
    if ((caret && read.ec != std::errc()) || read.ec == std::errc::result_out_of_range ||
        power < -9 || power > 9)
      throw std::invalid_argument(fmt::format("\"{}\" has an unreadable exponent", text));
    unit.multiply(look_up(symbol == "lb" ? lb : symbol), sign * power);
    at = read.ptr;
  }
  return unit;
}

std::invalid_argument mismatch(const std::string& cause, const Quantity& quantity) {
  return std::invalid_argument(
      fmt::format("{}.\nIt must be {}, such as \"{}\"", cause, quantity.name, quantity.example));
}

} // namespace

double scale(const std::string& unit, const Quantity& quantity) {
  // The pound is a mass or a force, and the quantity tells which.
  for (const char* lb : {"lbm", "lbf"}) {
    Unit parsed;
    try {
      parsed = parse_unit(in_ascii(unit), lb);
    } catch (const std::invalid_argument& error) {
      throw mismatch(error.what(), quantity);
    }
    if (parsed.exponents == quantity.exponents)
      return parsed.scale;
  }
  throw mismatch(fmt::format("\"{}\" is the wrong unit", unit), quantity);
}

bool is_unit(const std::string& text) {
  try {
    return parse_unit(in_ascii(text), "lbf").exponents != ratio.exponents;
  } catch (const std::invalid_argument&) {
    return false;
  }
}

double parse(const std::string& text, const Quantity& quantity) {
  const std::string plain = in_ascii(text);
  std::string_view rest = std::string_view(plain).substr(boost::starts_with(plain, "+") ? 1 : 0);
  const std::optional<double> number = take_decimal(rest);
  if (!number || !std::isfinite(*number))
    throw mismatch(fmt::format("\"{}\" does not begin with a finite number", text), quantity);
  const std::string unit = boost::trim_copy(std::string(rest));
  if (boost::starts_with(unit, ","))
    throw mismatch(fmt::format("\"{}\" has a comma; write decimals with a point", text), quantity);
  if (unit.empty() && quantity.exponents != ratio.exponents)
    throw mismatch(fmt::format("\"{}\" has no unit", text), quantity);
  const double zero = &quantity == &temperature_change ? 0
                      : unit == "degC"                 ? ice_point
                      : unit == "degF"                 ? ice_point - 32 * 5.0 / 9
                                                       : 0;
  const double value = zero + *number * scale(unit, quantity);
  if (!std::isfinite(value))
    throw mismatch(fmt::format("\"{}\" is too large", text), quantity);
  return value;
}

std::string millimetres(double length) {
  return fmt::format("{:.4g} mm", 1000 * length);
}

} // namespace lenz::units
