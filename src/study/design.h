#pragma once

#include "lenz/analysis/reuse.h"
#include "lenz/study/run_file.h"
#include "row.h"

namespace lenz::study {

/// Throws an InputError for an output that the case has no analysis for.
void validate_outputs(const model::Case& model);

/// Runs designs on one group of ranks, without the transient, lobes, FRFs and taps that no output
/// needs.
class DesignRunner {
public:
  /// `base` has been read by the group.
  DesignRunner(const Source& source, const input::LoadedCase& base,
               const model::StudyRequest& request, const Communicator& group);

  /// The last design is kept, since a search checks, runs and weighs it in turn. Collective; throws
  /// an InputError.
  const input::LoadedCase& read(const std::vector<std::string>& settings);

  /// A design that is invalid or fails gives a row with the reason. Collective. Throws an
  /// InputError if the first design that succeeds shows an output to be misspelt.
  Row run(int design, const std::vector<std::string>& settings);

private:
  const Source& source_;
  const model::StudyRequest& request_;
  Communicator group_;
  input::MeshCache meshes_;
  std::shared_ptr<analysis::Reuse> reuse_;
  std::optional<input::LoadedCase> last_;
  std::vector<std::string> last_settings_;
  WarningList last_warnings_;
  bool outputs_seen_ = false;
};

} // namespace lenz::study
