#pragma once

#include "journal.h"
#include "lenz/study/run_study.h"

namespace lenz::study {

/// Designs that are all known beforehand, and can run side by side.
struct Batch {
  const model::StudyRequest& request; ///< for its outputs and its groups of ranks
  int n_designs;
  std::function<std::vector<std::string>(int design)> settings;
};

struct BatchRows {
  std::map<int, Row> rows; ///< on rank 0
  int n_resumed = 0;       ///< that an earlier run had finished
};

/// Runs the designs that the journal does not hold yet. Collective.
BatchRows run_batch(const Source& source, const input::LoadedCase& base, const Batch& batch,
                    Journal& journal, const Communicator& comm, Progress& progress);

} // namespace lenz::study
