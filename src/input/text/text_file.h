#pragma once

#include <string>

namespace lenz::input {

/// The bytes of a regular file, which may be larger than other files. Throws an InputError.
std::string read_mesh_file(const std::string& file);

/// A file's text without a byte-order mark. UTF-16 becomes UTF-8; other encodings and the line ends
/// stay. Throws an InputError if it is not text.
std::string narrow_text(std::string bytes, const std::string& file);
/// Takes a line off a text. Its end, that of Unix, Windows or the old Mac OS, is dropped.
std::string_view take_line(std::string_view& text);

/// UTF-8 with plain line ends, from UTF-8, UTF-16 or Windows-1252 with any line ends.
std::string decoded(const std::string& bytes);
/// The same for a whole file. Throws an InputError if it is not text.
std::string decoded_file(const std::string& bytes, const std::string& file);

} // namespace lenz::input
