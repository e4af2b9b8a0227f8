#include "lenz/core/dotted_path.h"

namespace lenz {

std::vector<std::string> words_of(const std::string& path) {
  std::vector<std::string> words(1);
  for (const char c : path)
    if (c == '.')
      words.emplace_back();
    else
      words.back() += c;
  return words;
}

} // namespace lenz
