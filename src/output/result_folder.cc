#include "lenz/output/result_folder.h"

#include "lenz/core/error.h"

#include <fmt/format.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <set>

namespace lenz::output {

namespace fs = std::filesystem;

namespace {

/// Lists what lenz wrote into a folder, so that it never removes anything else.
constexpr const char* manifest = ".lenz-files";

void remove_stale_files(const fs::path& folder, const std::set<fs::path>& fresh,
                        const fs::path& input) {
  std::ifstream stream(folder / manifest);
  std::error_code ignored; // a file that stays does no harm
  for (std::string line; std::getline(stream, line);) {
    const fs::path name = fs::path(line).lexically_normal();
    if (line.empty() || name.is_absolute() || *name.begin() == ".." || fresh.count(name) > 0 ||
        fs::equivalent(folder / name, input, ignored))
      continue;
    // Its folders go too, as far as they are empty.
    for (fs::path left = name; !left.empty() && fs::remove(folder / left, ignored);)
      left = left.parent_path();
  }
}

} // namespace

ResultFolder::ResultFolder(fs::path path, const Communicator& comm)
    : path_(std::move(path)), comm_(comm) {
  std::string staging = path_ / ".unfinished-XXXXXX";
  comm_.on_root([&] {
    std::error_code error;
    fs::create_directories(path_, error);
    if (error || mkdtemp(staging.data()) == nullptr)
      throw RunError(fmt::format("cannot write to the folder {}: {}.", path_.string(),
                                 error ? error.message() : std::strerror(errno)));
  });
  comm_.broadcast(staging);
  staging_ = staging;
}

ResultFolder::~ResultFolder() {
  std::error_code ignored;
  if (comm_.rank() == 0)
    fs::remove_all(staging_, ignored);
}

void ResultFolder::write(const std::string& name, const std::string& content) const {
  const fs::path file = staging_ / name;
  std::error_code ignored; // opening the file reports the failure
  fs::create_directories(file.parent_path(), ignored);
  std::ofstream stream(file, std::ios::binary);
  stream << content;
  stream.close();
  if (!stream)
    throw RunError(
        fmt::format("cannot write {}: {}.", (path_ / name).string(), std::strerror(errno)));
}

void ResultFolder::commit(const std::string& last, const fs::path& input) const {
  MPI_Barrier(comm_.handle());
  comm_.on_root([&] {
    std::set<fs::path> files;
    std::string list;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(staging_))
      if (entry.is_regular_file())
        list += files.insert(entry.path().lexically_relative(staging_)).first->string() + '\n';
    write(manifest, list);

    const auto move = [&](const fs::path& name) {
      std::error_code error;
      fs::create_directories((path_ / name).parent_path(), error);
      fs::rename(staging_ / name, path_ / name, error);
      if (error)
        throw RunError(
            fmt::format("cannot write {}: {}.", (path_ / name).string(), error.message()));
    };
    // From here to its own move, the lack of `last` shows that the folder is not complete.
    fs::remove(path_ / last);
    remove_stale_files(path_, files, input);
    move(manifest);
    for (const fs::path& name : files)
      if (name != last)
        move(name);
    move(last);
  });
}

} // namespace lenz::output
