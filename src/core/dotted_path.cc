#include "lenz/core/dotted_path.h"

#include <boost/algorithm/string/split.hpp>

namespace lenz {

std::vector<std::string> words_of(const std::string& path) {
  std::vector<std::string> words;
  boost::split(words, path, [](char c) { return c == '.'; });
  return words;
}

} // namespace lenz
