#pragma once

#include <fstream>
#include <string>

namespace lenz::input {

/// Throws an InputError if a file cannot be read, or is too large.
std::ifstream opened(const std::string& file);
/// Throws an InputError if some bytes of a file are not text.
void require_text(const std::string& bytes, const std::string& file);

/// UTF-8 from UTF-16 without its byte-order mark.
std::string from_utf16(std::string_view bytes, bool little_endian);

/// UTF-8 with plain line ends, from UTF-8, UTF-16 or Windows-1252 with any line ends.
std::string decoded(const std::string& bytes);
/// The same for a whole file. Throws an InputError if it is not text.
std::string decoded_file(const std::string& bytes, const std::string& file);

} // namespace lenz::input
