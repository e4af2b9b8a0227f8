#pragma once

#include "lenz/analysis/solvers.h"

namespace lenz::analysis {

/// Keeps the costly results of a run for the next design of a study.
///
/// What a design gets depends on it and on the study's base case alone, never on the designs that
/// came before. So a table is the same however its rows are distributed or resumed.
class Reuse : public Solvers {
public:
  /// A moved field has no static forces, so none is moved if those are needed.
  Reuse(model::Case base, bool forces_needed)
      : base_(std::move(base)), forces_needed_(forces_needed) {}

  /// The base case's field, moved, if that is the design's; else the design's own.
  Field field(const model::Case& model, const Communicator& comm, Progress& progress) override;
  /// As many as the base case's cut needs, so that most designs share their modes.
  int first_mode_count(const model::Case& model, const Communicator& comm) override;
  structure::Modes modes(const model::Case& model, const Communicator& comm,
                         Progress& progress) override;
  structure::Modes modes_after(const model::Case& model, const PathStage& stage,
                               const Communicator& comm, Progress& progress) override;
  /// It starts from the base case's mesh and factorisation, if the magnets are near its own.
  Damping damping(const model::Case& model, const Results& results, const Communicator& comm,
                  Progress& progress) override;

private:
  /// The last value that was made, with the warnings that came with it.
  template <typename Value>
  class Memo {
  public:
    Value& get(const std::string& key, const std::function<Value(Progress&)>& make,
               Progress& progress) {
      if (!value_ || key != key_) {
        value_.reset();
        warnings_ = {};
        value_.emplace(make(warnings_));
        key_ = key;
      }
      for (const std::string& warning : warnings_.all)
        progress.warn(warning);
      return *value_;
    }
    void clear() { value_.reset(); }

  private:
    std::string key_;
    std::optional<Value> value_;
    WarningList warnings_;
  };

  /// The residual modes are those for the base case's magnets, so that they serve every layout.
  const model::Sources& loading_sources(const model::Case& /*model*/) const override {
    return base_.sources;
  }

  const Field& base_field(const Communicator& comm, Progress& progress);

  model::Case base_;
  bool forces_needed_;
  bool base_counted_ = false;
  std::string modes_key_;
  Memo<Field> base_field_;
  Memo<Field> own_field_;
  Memo<structure::Modes> modes_;
  std::map<int, Memo<structure::Modes>> stages_;
  Memo<Damping> damping_;
  Memo<eddy::KnownMesh> base_mesh_;
};

} // namespace lenz::analysis
