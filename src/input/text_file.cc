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

std::string read_text_file(const std::string& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw InputError({file}, fmt::format("cannot be read: {}.", std::strerror(errno)));
  if (std::filesystem::is_directory(file))
    throw InputError({file}, "is a folder, not a file.");
  // A pipe or a device has no size to ask for.
  std::error_code no_size;
  bool too_large = std::filesystem::file_size(file, no_size) > limits::file_bytes && !no_size;
  std::string text;
  for (std::vector<char> chunk(1 << 16); stream && !too_large;
       too_large = text.size() > limits::file_bytes) {
    stream.read(chunk.data(), count(chunk));
    text.append(chunk.data(), stream.gcount());
  }
  if (too_large)
    throw InputError(
        {file}, fmt::format("is above the limit of {} MB for a file.", limits::file_bytes >> 20));
  if (stream.bad())
    throw InputError({file}, fmt::format("cannot be read: {}.", std::strerror(errno)));
  return text;
}

std::string decoded(const std::string& bytes) {
  std::string text;
  if (const bool little = boost::starts_with(bytes, "\xFF\xFE");
      little || boost::starts_with(bytes, "\xFE\xFF")) {
    std::u16string wide;
    for (std::size_t k = 2; k + 1 < bytes.size(); k += 2)
      wide += static_cast<char16_t>(static_cast<unsigned char>(bytes[k + (little ? 0 : 1)]) |
                                    static_cast<unsigned char>(bytes[k + (little ? 1 : 0)]) << 8);
    text = convert::utf_to_utf<char>(wide);
  } else {
    try {
      text = convert::utf_to_utf<char>(
          bytes.substr(boost::starts_with(bytes, "\xEF\xBB\xBF") ? 3 : 0), convert::stop);
    } catch (const convert::conversion_error&) {
      // Windows-1252 has Unicode's numbers, but for these from 0x80 on.
      constexpr std::u32string_view special = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
      std::u32string wide;
      for (const char byte : bytes) {
        const char32_t code = static_cast<unsigned char>(byte);
        wide += code >= 0x80 && code < 0xA0 ? special[code - 0x80] : code;
      }
      text = convert::utf_to_utf<char>(wide);
    }
  }
  boost::replace_all(text, "\r\n", "\n");
  std::replace(text.begin(), text.end(), '\r', '\n');
  return text;
}

std::string decoded_file(const std::string& bytes, const std::string& file) {
  std::string text = decoded(bytes);
  if (text.find('\0') != std::string::npos)
    throw InputError({file},
                     "is not text, or is UTF-16 without a byte-order mark.\nSave it as UTF-8.");
  return text;
}

} // namespace lenz::input
