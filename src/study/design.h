#pragma once

#include "lenz/analysis/reuse.h"
#include "lenz/study/run_study.h"
#include "row.h"

namespace lenz::study {

/// Runs designs on one group of ranks, without the transient, lobes, FRFs and taps that no output
/// needs.
class DesignRunner {
public:
  /// `base` has been read by the group.
  DesignRunner(const Source& source, const input::LoadedCase& base,
               const model::StudyRequest& request, const Communicator& group);

  /// Collective; throws an InputError.
  input::LoadedCase read(const std::vector<std::string>& settings) const;

  /// A design that is invalid or fails gives a row with the reason. Collective. Throws an
  /// InputError if the first design that succeeds shows an output to be misspelt.
  Row run(int design, const std::vector<std::string>& settings);

private:
  input::LoadedCase read(const std::vector<std::string>& settings, Progress& warnings) const;

  const Source& source_;
  const model::StudyRequest& request_;
  Communicator group_;
  input::MeshCache meshes_;
  analysis::Reuse reuse_;
  bool outputs_seen_ = false;
};

} // namespace lenz::study
