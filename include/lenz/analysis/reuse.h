#pragma once

#include "lenz/analysis/results.h"

#include <map>

namespace lenz::analysis {

/// The text of each top-level key of a case, as it was read.
using Sections = std::map<std::string, std::string>;

/// Keeps the costly results of a run for the next design of a study.
///
/// What a design gets depends on it and on the study's base case alone, never on the designs that
/// came before. So a table is the same however its rows are shared out or resumed.
class Reuse {
public:
  explicit Reuse(model::Case base) : base_(std::move(base)) {}

  /// Names the design that follows.
  void begin(Sections sections) { sections_ = std::move(sections); }

  /// The last value that was made, with the warnings that came with it.
  template <typename Value>
  class Memo {
  public:
    const Value& get(const std::string& key, const std::function<Value(Progress&)>& make,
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

  /// The base case's field, moved, if that is the design's; else the design's own.
  std::pair<magnetics::Fields, std::vector<magnetics::StaticForce>>
  field(const model::Case& model, const Team& team, Progress& progress);
  /// Their residual modes are those for the base case's magnets, so that they serve every layout.
  structure::Modes modes(const model::Case& model, const Team& team, Progress& progress);
  /// Of one of the stages of a pass. `modes` comes first.
  structure::Modes modes_after(const model::Case& model, int stage, double distance,
                               const std::function<structure::Modes(const model::Sources&)>& make);
  Damping damping(const model::Case& model, const std::function<Damping(Progress&)>& make,
                  Progress& progress);

private:
  using Field = std::pair<magnetics::Fields, std::vector<magnetics::StaticForce>>;

  model::Case base_;
  Sections sections_;
  std::string modes_key_;
  Memo<Field> base_field_;
  Memo<Field> own_field_;
  Memo<structure::Modes> modes_;
  std::map<int, Memo<structure::Modes>> stages_;
  Memo<Damping> damping_;
};

} // namespace lenz::analysis
