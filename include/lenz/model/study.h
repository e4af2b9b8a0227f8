#pragma once

#include "lenz/core/error.h"

#include <array>
#include <optional>
#include <vector>

namespace lenz::model {

/// Many runs of one case, with some of its keys changed.
struct StudyRequest {
  enum class Method { grid, list, latin_hypercube };

  struct Value {
    std::string setting;         ///< as `--set` takes it
    std::vector<double> numbers; ///< the same in SI; none for text
  };

  struct Variable {
    std::vector<std::string> keys; ///< all get the same value
    std::vector<Value> values;
    std::optional<std::array<double, 2>> range; ///< in place of values
    std::string unit;
    bool whole = false;             ///< whether it is an integer
    std::vector<double> plus_minus; ///< changes to try around an optimum

    Value value_of(double number) const;
  };

  Method method = Method::grid;
  std::vector<Variable> variables;
  std::vector<std::string> outputs; ///< paths in the summary
  int n_designs = 0;
  int seed = 1;
  int ranks_per_design = 1;
  Location outputs_where;

  /// Each "KEY=VALUE" of a design, from the value of each variable.
  std::vector<std::string> settings(const std::vector<Value>& values) const;
};

/// The value of each variable in each design.
class Designs {
public:
  explicit Designs(StudyRequest request);

  std::vector<StudyRequest::Value> operator[](int design) const;

private:
  StudyRequest request_;
  std::vector<std::vector<double>> shares_; ///< of a Latin hypercube, from 0 to 1, by variable
};

} // namespace lenz::model
