#pragma once

#include "journal.h"

namespace lenz::study {

struct BatchRows {
  std::map<int, Row> rows; ///< on rank 0
  int n_resumed = 0;       ///< that an earlier run had finished
};

/// Runs designs that are all known beforehand side by side, unless the journal holds them already.
/// `request` gives the outputs and the groups of ranks. Collective.
BatchRows run_batch(const CaseFile& file, const model::StudyRequest& request, int n_designs,
                    const std::function<std::vector<std::string>(int design)>& settings,
                    Journal& journal, const Communicator& comm, Progress& progress);

} // namespace lenz::study
