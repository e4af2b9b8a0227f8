#pragma once

#include <string>

namespace lenz::input {

/// UTF-8 with plain line ends, from UTF-8, UTF-16 or Windows-1252 with any line ends.
std::string decoded(const std::string& bytes);
/// The same for a whole file. Throws an InputError if it is not text.
std::string decoded_file(const std::string& bytes, const std::string& file);

} // namespace lenz::input
