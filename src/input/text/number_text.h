#pragma once

#include "lenz/core/decimal.h"

#include <charconv>
#include <optional>
#include <string>

namespace lenz::input {

/// The number that is the whole of a word, which may have a plus sign.
template <typename Number>
std::optional<Number> number_in(std::string_view word) {
  if (!word.empty() && word.front() == '+')
    word.remove_prefix(1);
  if constexpr (std::is_integral_v<Number>) {
    Number value{};
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    return error == std::errc() && end == word.data() + word.size() ? std::optional(value)
                                                                    : std::nullopt;
  } else {
    const std::optional<double> value = take_decimal(word);
    return word.empty() ? value : std::nullopt;
  }
}

/// The cause of an error about a word that is no such number.
template <typename Number>
std::string not_a_number(const std::string& word) {
  return (std::is_integral_v<Number> ? "a whole number" : "a number") +
         (" should stand in place of \"" + word + "\"");
}

} // namespace lenz::input
