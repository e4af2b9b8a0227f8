#pragma once

#include "lenz/study/run_file.h"
#include "row.h"

#include <filesystem>
#include <map>

namespace lenz::study {

/// The finished rows of a study, on disk as soon as each is done. Every writer has a file of its
/// own with a line for each row, so a kill can tear only a last line. Only the constructor is
/// collective.
class Journal {
public:
  /// Begins a journal in the folder of results, or goes on with the one there unless `restart` is
  /// set. Throws an InputError if that is of another case or a later format.
  Journal(const CaseFile& file, const RunOptions& options, const Communicator& comm);
  /// Throws a RunError.
  void append(const Row& row);
  std::map<int, Row> rows() const;
  /// A new folder for a WorkQueue, so that a killed run's counter is ignored. Throws a RunError.
  std::filesystem::path fresh_queue_folder() const;
  /// Removes the files that a journal has, and then its folder if that is empty.
  void remove() const;

private:
  void open(const std::string& fingerprint, const std::string& case_file) const;
  std::vector<std::filesystem::path> row_files() const;

  std::filesystem::path folder_;
  std::string own_file_;
};

} // namespace lenz::study
