#pragma once

#include "study/design.h"
#include "study/journal.h"

namespace lenz::study {

using Values = std::vector<model::StudyRequest::Value>;

/// A design that has been run.
struct Trial {
  Values values;
  std::optional<double> objective; ///< none if it failed
  std::optional<double> magnet_mass;
  Row row; ///< whole on rank 0 alone
};

/// Finds best designs. All ranks work on each trial, so all calls are collective.
///
/// Trials go into the journal in turn. The search is repeatable, so it resumes by replaying them.
class Optimiser {
public:
  Optimiser(const CaseFile& file, Journal& journal, const Communicator& comm, Progress& progress);

  /// Searches within a limit of mass, and returns the best of all trials so far that keep to it.
  /// Throws an InputError if no design is allowed, and a RunError if all fail.
  Trial best_within(std::optional<double> max_magnet_mass);

  const std::vector<Trial>& trials() const { return trials_; }
  int n_resumed() const { return n_resumed_; }

private:
  void search_with(const Values& choice, std::optional<double> max_magnet_mass);
  std::optional<double> try_design(const Values& values);

  const model::OptimisationRequest& request_;
  Journal& journal_;
  Communicator comm_;
  Progress& progress_;
  DesignRunner runner_;
  std::map<int, Row> earlier_; ///< on rank 0
  int n_resumed_ = 0;
  std::vector<Trial> trials_;
  std::string refusal_; ///< why the first design that was not allowed was not
};

/// The objective of a row, on every rank. Collective.
std::optional<double> objective_of(const Row& row, const Communicator& comm);

} // namespace lenz::study
