#pragma once

#include <string>
#include <vector>

namespace lenz {

/// What stands between the dots of a path into a case or a summary.
std::vector<std::string> words_of(const std::string& path);

} // namespace lenz
