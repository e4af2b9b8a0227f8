#include "journal.h"

#include "lenz/core/error.h"
#include "unfinished.h"

#include <fmt/format.h>

#include <fstream>

namespace lenz::study {

namespace fs = std::filesystem;

namespace {

constexpr int journal_format = 1;
constexpr const char* head_name = "study.json";

} // namespace

Journal::Journal(const CaseFile& file, const RunOptions& options, const Communicator& comm)
    : folder_(options.folder / "unfinished_study") {
  comm.on_root([&] {
    if (options.restart)
      remove();
    open(file.loaded.fingerprint, file.source.file);
  });
}

void Journal::open(const std::string& fingerprint, const std::string& case_file) const {
  const Json head = Json::parse(dumped({{"format", journal_format}, {"case", fingerprint}}));
  std::ifstream stream(folder_ / head_name);
  if (const Json found = Json::parse(stream, nullptr, false); !row_files().empty() && found != head)
    refuse_unfinished("study", folder_.parent_path(), case_file,
                      found.is_object() && found.value("format", Json(0)) > journal_format);
  std::error_code error;
  if (fs::create_directories(folder_, error); error)
    throw RunError(fmt::format("cannot write to the folder {}: {}.", folder_.parent_path().string(),
                               error.message()));
  if (row_files().empty())
    write_through(folder_ / head_name, dumped(head), false);
}

void Journal::append(const Row& row) {
  if (own_file_.empty())
    own_file_ = fresh_file(folder_ / "rows-XXXXXX.jsonl");
  const Json line{{"design", row.design},
                  {"outputs", row.outputs},
                  {"error", row.error},
                  {"warnings", row.warnings}};
  write_through(own_file_, dumped(line), true);
}

std::vector<fs::path> Journal::row_files() const {
  std::vector<fs::path> files;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, absent))
    if (entry.path().filename().string().rfind("rows-", 0) == 0 &&
        entry.path().extension() == ".jsonl")
      files.push_back(entry.path());
  return files;
}

std::map<int, Row> Journal::rows() const {
  std::map<int, Row> all;
  for (const fs::path& file : row_files()) {
    std::ifstream stream(file);
    for (std::string line; std::getline(stream, line);)
      try {
        const Json json = Json::parse(line);
        const Row row{json.at("design"), json.at("outputs"), json.at("error"), json.at("warnings")};
        all[row.design] = row;
      } catch (const Json::exception&) {
        // A torn row is run again.
      }
  }
  return all;
}

fs::path Journal::fresh_queue_folder() const {
  return fresh_folder(folder_ / "queue-XXXXXX");
}

void Journal::remove() const {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, ignored))
    if (entry.path().filename().string().rfind("queue-", 0) == 0 && entry.is_directory(ignored))
      fs::remove_all(entry, ignored);
  for (const fs::path& file : row_files())
    fs::remove(file, ignored);
  fs::remove(folder_ / head_name, ignored);
  fs::remove(folder_, ignored);
}

} // namespace lenz::study
