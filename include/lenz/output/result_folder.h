#pragma once

#include "lenz/core/communicator.h"

#include <filesystem>

namespace lenz::output {

/// The folder of one run's results. Files are written to a hidden folder inside it and take their
/// places only in `commit`, so a run that fails leaves earlier results as they were.
class ResultFolder {
public:
  /// Creates the folder. Collective; throws a RunError if it cannot be written.
  ResultFolder(std::filesystem::path path, const Communicator& comm);
  ~ResultFolder();
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;

  const Communicator& comm() const { return comm_; }

  /// Writes one file from this rank. Throws a RunError.
  void write(const std::string& name, const std::string& content) const;
  /// Moves the files into place, `last` after all the others, and removes those of the run before
  /// that this one did not write again, unless it has read them as `input`. Collective.
  void commit(const std::string& last, const std::filesystem::path& input = {}) const;

private:
  std::filesystem::path path_;
  std::filesystem::path staging_;
  Communicator comm_;
};

} // namespace lenz::output
