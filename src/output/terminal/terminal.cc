#include "lenz/output/terminal.h"

#include <fmt/format.h>

#include <algorithm>

namespace lenz::output {

void Terminal::stage(const std::string& name) {
  stages_ = stages();
  stages_.push_back({name, 0});
  stage_start_ = last_line_ = Clock::now();
  out_ << name << std::endl;
}

void Terminal::note(const std::string& text) {
  last_line_ = Clock::now();
  out_ << "  " << text << std::endl;
}

void Terminal::advance(double fraction) {
  if (Clock::now() - last_line_ > std::chrono::seconds(2))
    note(fmt::format("{:.0f}%", 100 * fraction));
}

void Terminal::warn(const std::string& text) {
  if (std::find(warnings_.begin(), warnings_.end(), text) != warnings_.end())
    return;
  warnings_.push_back(text);
  err_ << "warning: " + text + "\n" << std::flush;
}

std::vector<Terminal::Stage> Terminal::stages() const {
  std::vector<Stage> all = stages_;
  if (!all.empty())
    all.back().seconds = std::chrono::duration<double>(Clock::now() - stage_start_).count();
  return all;
}

} // namespace lenz::output
