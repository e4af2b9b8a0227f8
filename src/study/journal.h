#pragma once

#include "lenz/core/communicator.h"
#include "row.h"

#include <filesystem>
#include <map>

namespace lenz::study {

/// The finished rows of a study, on disk as soon as each is done. Every writer has a file of its
/// own with a line for each row, so a kill can tear only a last line. Not collective.
class Journal {
public:
  /// Within a study's folder of results.
  explicit Journal(const std::filesystem::path& results) : folder_(results / "unfinished_study") {}

  /// Begins a journal, or goes on with the one there. Throws an InputError if that is of another
  /// case or a later format.
  void open(const std::string& fingerprint, const std::string& case_file) const;
  /// Throws a RunError.
  void append(const Row& row);
  std::map<int, Row> rows() const;
  /// A new folder for a WorkQueue, so that a killed run's counter is ignored. Throws a RunError.
  std::filesystem::path fresh_queue_folder() const;
  /// Removes the files that a journal has, and then its folder if that is empty.
  void remove() const;

private:
  std::vector<std::filesystem::path> row_files() const;

  std::filesystem::path folder_;
  std::string own_file_;
};

/// Opens it on rank 0, after discarding its rows if `restart` is set. Collective.
Journal opened_journal(const std::filesystem::path& results, const std::string& fingerprint,
                       const std::string& case_file, bool restart, const Communicator& comm);

} // namespace lenz::study
