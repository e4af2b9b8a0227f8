#pragma once

#include <string>
#include <vector>

namespace lenz::app {

std::vector<std::string> starter_kinds();

/// Writes the starter case of a kind, and beside it any file that it reads. Throws an InputError
/// rather than replace a file, and a RunError if one cannot be written.
void write_starter(const std::string& kind, const std::string& file);

} // namespace lenz::app
