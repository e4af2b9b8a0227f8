#pragma once

#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <string>

namespace lenz {

/// Takes a number off the front of a text, by the rules of std::from_chars, which GCC has for
/// doubles only from version 11: correctly rounded, in any locale, and none if it is out of range.
inline std::optional<double> take_decimal(std::string_view& text) {
  static const locale_t c_locale = newlocale(LC_ALL_MASK, "C", nullptr);
  // strtod_l would also take leading blanks, a plus sign, and hexadecimal digits after "0x".
  if (text.substr(0, 1).find_first_of("+ \t\n\v\f\r") == 0)
    return std::nullopt;
  const std::string digits(text.substr(0, text.substr(0, 3).find_first_of("xX")));
  char* end = nullptr;
  errno = 0;
  const double value = strtod_l(digits.c_str(), &end, c_locale);
  if (end == digits.c_str() || (errno == ERANGE && (value == 0 || std::isinf(value))))
    return std::nullopt;
  text.remove_prefix(end - digits.c_str());
  return value;
}

} // namespace lenz
