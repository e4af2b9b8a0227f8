#include "unfinished.h"

#include "lenz/core/error.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cstring>

namespace lenz::study {
namespace {

[[noreturn]] void fail_to_write(const std::string& file) {
  throw RunError(fmt::format("cannot write {}: {}.", file, std::strerror(errno)));
}

} // namespace

void write_through(const std::filesystem::path& file, const std::string& bytes, bool append) {
  const int handle = open(file.c_str(), O_WRONLY | O_CREAT | (append ? O_APPEND : O_TRUNC), 0666);
  if (handle < 0)
    fail_to_write(file);
  ssize_t written = 0;
  for (std::size_t at = 0; at < bytes.size() && written >= 0; at += written)
    written = write(handle, &bytes[at], bytes.size() - at);
  const bool whole = written >= 0 && fsync(handle) == 0;
  if (close(handle) != 0 || !whole)
    fail_to_write(file);
}

std::filesystem::path fresh_file(const std::filesystem::path& pattern) {
  std::string name = pattern;
  const int handle = mkstemps(name.data(), static_cast<int>(pattern.extension().string().size()));
  if (handle < 0)
    fail_to_write(name);
  close(handle);
  return name;
}

std::filesystem::path fresh_folder(std::string pattern) {
  if (mkdtemp(pattern.data()) == nullptr)
    fail_to_write(pattern);
  return pattern;
}

void refuse_unfinished(const char* kind, const std::filesystem::path& folder,
                       const std::string& case_file, bool newer) {
  throw InputError(
      {case_file},
      fmt::format("{} holds an unfinished {} of {}.\nRun that one to its end, choose "
                  "another --output, or discard it with --restart.",
                  folder.string(), kind,
                  newer ? "a newer lenz" : "a case, settings or files that differ from these"));
}

} // namespace lenz::study
