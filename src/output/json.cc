#include "lenz/output/json.h"

#include "lenz/core/dotted_path.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace lenz::output {

std::string dumped(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json look_up(const Json& summary, const std::string& path) {
  const Json* node = &summary;
  for (const std::string& word : words_of(path)) {
    std::vector<std::string> known;
    const Json* next = nullptr;
    for (const auto& item : node->items()) {
      const bool named =
          node->is_array() && item.value().is_object() && item.value().contains("name");
      known.push_back(named ? item.value()["name"].get<std::string>() : item.key());
      if (node->is_structured() &&
          (word == known.back() || (word == item.key() && next == nullptr)))
        next = &item.value();
    }
    if (node->is_null() || (next == nullptr && node->is_array() && !word.empty() &&
                            boost::all(word, boost::is_digit())))
      return {};
    if (next == nullptr)
      throw std::invalid_argument(
          node->is_structured() ? fmt::format("the summary has no \"{}\" there.\nIt has: {}.", word,
                                              fmt::join(known, ", "))
                                : fmt::format("there is a single value before \"{}\".", word));
    node = next;
  }
  if (node->is_structured())
    throw std::invalid_argument("this is more than one value.\nAdd a key or an index within it.");
  return *node;
}

} // namespace lenz::output
