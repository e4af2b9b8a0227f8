#pragma once

#include "lenz/analysis/run_case.h"
#include "lenz/study/run_file.h"

#include <chrono>
#include <filesystem>

namespace lenz::study {

/// The states of a run's transients, each in a file of its own within the folder of results. A file
/// is replaced in one step, so a kill leaves the old state or the new one.
class CheckpointFiles : public analysis::Checkpoints {
public:
  /// Collective; throws an InputError if the folder has states of another case.
  CheckpointFiles(const CaseFile& run, const RunOptions& options, const Communicator& comm);

  std::optional<Archive> load(int variant) override;
  void offer(int variant, const KeptState& state, bool last) override;
  /// Once the results are written. Rank 0 alone calls it.
  void remove() const;

private:
  using Clock = std::chrono::steady_clock;

  std::filesystem::path file(int variant) const;
  std::optional<Archive> read(int variant) const;

  const CaseFile& run_;
  const RunOptions& options_;
  std::optional<Clock::time_point> last_kept_;
  bool in_use_ = false; ///< whether this run is long enough to have any file
};

} // namespace lenz::study
