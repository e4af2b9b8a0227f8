#include "text_file.h"

#include "lenz/core/limits.h"
#include "lenz/input/read_case.h"

#include <boost/algorithm/string.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace lenz::input {

namespace convert = boost::locale::conv;

namespace {

std::string read_bytes(const std::string& file, std::size_t limit) {
  const auto require_within_limit = [&](std::size_t size) {
    if (size > limit)
      throw InputError({file}, fmt::format("is above the limit of {} MB for a file.", limit >> 20));
  };
  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw InputError({file}, fmt::format("cannot be read: {}.", std::strerror(errno)));
  if (std::filesystem::is_directory(file))
    throw InputError({file}, "is a folder, not a file.");
  // A pipe or a device has no size to ask for.
  const std::size_t size =
      std::filesystem::is_regular_file(file) ? std::filesystem::file_size(file) : 0;
  require_within_limit(size);
  std::string bytes;
  bytes.reserve(size);
  for (std::vector<char> chunk(1 << 16); stream; require_within_limit(bytes.size())) {
    stream.read(chunk.data(), count(chunk));
    bytes.append(chunk.data(), stream.gcount());
  }
  if (stream.bad())
    throw InputError({file}, fmt::format("cannot be read: {}.", std::strerror(errno)));
  return bytes;
}

void require_text(const std::string& bytes, const std::string& file) {
  if (bytes.find('\0') != std::string::npos)
    throw InputError({file},
                     "is not text, or is UTF-16 without a byte-order mark.\nSave it as UTF-8.");
}

std::string from_utf16(std::string_view bytes, bool little_endian) {
  const int high = little_endian ? 1 : 0;
  std::u16string wide;
  for (std::size_t k = 0; k + 1 < bytes.size(); k += 2)
    wide += static_cast<char16_t>(static_cast<unsigned char>(bytes[k + 1 - high]) |
                                  static_cast<unsigned char>(bytes[k + high]) << 8);
  return convert::utf_to_utf<char>(wide);
}

std::string without_byte_order_mark(std::string bytes) {
  if (const bool little = boost::starts_with(bytes, "\xFF\xFE");
      little || boost::starts_with(bytes, "\xFE\xFF"))
    return from_utf16(std::string_view(bytes).substr(2), little);
  bytes.erase(0, boost::starts_with(bytes, "\xEF\xBB\xBF") ? 3 : 0);
  return bytes;
}

} // namespace

std::string read_text_file(const std::string& file) {
  return read_bytes(file, limits::file_bytes);
}

std::string read_mesh_file(const std::string& file) {
  if (std::error_code ignored; std::filesystem::is_other(file, ignored))
    throw InputError({file}, "is a pipe or a device, not a file.");
  return read_bytes(file, limits::mesh_file_bytes());
}

std::string narrow_text(std::string bytes, const std::string& file) {
  std::string text = without_byte_order_mark(std::move(bytes));
  require_text(text, file);
  return text;
}

std::string_view take_line(std::string_view& text) {
  const auto ends_line = [](char c) { return c == '\n' || c == '\r'; };
  const std::size_t n = std::find_if(text.begin(), text.end(), ends_line) - text.begin();
  const std::string_view line = text.substr(0, n);
  text.remove_prefix(std::min(n + (text.substr(n, 2) == "\r\n" ? 2 : 1), text.size()));
  return line;
}

std::string decoded(const std::string& bytes) {
  std::string text = without_byte_order_mark(bytes);
  try {
    text = convert::utf_to_utf<char>(text, convert::stop);
  } catch (const convert::conversion_error&) {
    // Windows-1252 has Unicode's numbers, but for these from 0x80 on.
    constexpr std::u32string_view special = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    std::u32string wide;
    for (const char byte : text) {
      const char32_t code = static_cast<unsigned char>(byte);
      wide += code >= 0x80 && code < 0xA0 ? special[code - 0x80] : code;
    }
    text = convert::utf_to_utf<char>(wide);
  }
  boost::replace_all(text, "\r\n", "\n");
  std::replace(text.begin(), text.end(), '\r', '\n');
  return text;
}

std::string decoded_file(const std::string& bytes, const std::string& file) {
  std::string text = decoded(bytes);
  require_text(text, file);
  return text;
}

} // namespace lenz::input
