#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace lenz {

/// Where the physics modules report what they are doing. This base class discards all of it.
class Progress {
public:
  virtual ~Progress() = default;

  /// A named step begins and the one before it ends.
  virtual void stage(const std::string& /*name*/) {}
  /// A finding within the current step.
  virtual void note(const std::string& /*text*/) {}
  /// How much of the current step is done, from 0 to 1.
  virtual void advance(double /*fraction*/) {}
  /// Something the user must know before trusting the result.
  virtual void warn(const std::string& /*text*/) {}
};

/// Keeps each distinct warning.
struct WarningList : Progress {
  std::vector<std::string> all;

  void warn(const std::string& text) override {
    if (std::find(all.begin(), all.end(), text) == all.end())
      all.push_back(text);
  }
};

} // namespace lenz
