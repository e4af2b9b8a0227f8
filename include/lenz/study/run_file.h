#pragma once

#include "lenz/analysis/estimate.h"
#include "lenz/study/run_study.h"

namespace lenz::study {

/// A case that has been read and found valid.
struct CaseFile {
  /// Collective; throws an InputError.
  CaseFile(const std::string& file, const std::vector<std::string>& settings,
           const Communicator& comm, Progress& progress);

  Source source;
  input::LoadedCase loaded;
  analysis::Estimate size;
};

struct RunOptions {
  std::filesystem::path folder;
  bool restart = false;
  double checkpoint_interval = 0; ///< [s]
};

/// `output`, or the default if that is empty.
std::filesystem::path folder_of_results(const std::string& case_file, const std::string& output);

/// Runs a single case, a study, a search or a map, and writes its files. Returns the closing lines
/// on rank 0. Collective; needs a `linalg::Runtime`.
std::string run_file(const CaseFile& file, const RunOptions& options, const Communicator& comm,
                     output::Terminal& terminal);

} // namespace lenz::study
