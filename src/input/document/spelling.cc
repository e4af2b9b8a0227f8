#include "spelling.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace lenz::input {
namespace {

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j)
      diagonal = std::exchange(
          row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)}));
  }
  return row.back();
}

} // namespace

std::string suggestion(const std::string& word, const std::vector<std::string>& known) {
  if (known.empty())
    return "There are none.";
  const std::string typed = boost::to_lower_copy(word);
  const std::string* nearest = nullptr;
  std::size_t least = std::max<std::size_t>(2, typed.size() / 3) + 1;
  for (const std::string& candidate : known) {
    const std::string lower = boost::to_lower_copy(candidate);
    std::size_t distance = edit_distance(typed, lower);
    if (typed.size() > 3 && boost::contains(lower, typed))
      distance = std::min<std::size_t>(distance, 2);
    if (distance < least) {
      least = distance;
      nearest = &candidate;
    }
  }
  std::vector<std::string> distinct = known;
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  return nearest != nullptr ? fmt::format("Did you mean \"{}\"?", *nearest)
                            : fmt::format("Known here: {}.", fmt::join(distinct, ", "));
}

} // namespace lenz::input
