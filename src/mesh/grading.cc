#include "lenz/mesh/grading.h"

#include <algorithm>
#include <cmath>

namespace lenz::mesh {

void Grading::settle() {
  std::sort(wishes_.begin(), wishes_.end(),
            [](const Wish& a, const Wish& b) { return a.at > b.at; });
  const auto pass = [&] {
    for (std::size_t k = 1; k < wishes_.size(); ++k) {
      const double way = std::abs(wishes_[k].at - wishes_[k - 1].at);
      wishes_[k].size = std::min(wishes_[k].size, wishes_[k - 1].size + growth_ * way);
    }
  };
  pass();
  std::reverse(wishes_.begin(), wishes_.end());
  pass();
}

double Grading::size_at(double x) const {
  const auto next = std::partition_point(wishes_.begin(), wishes_.end(),
                                         [&](const Wish& wish) { return wish.at < x; });
  double size = largest_size_;
  if (next != wishes_.end())
    size = std::min(size, next->size + growth_ * (next->at - x));
  if (next != wishes_.begin())
    size = std::min(size, next[-1].size + growth_ * (x - next[-1].at));
  return size;
}

// Spreads the lines evenly in the measure ∫ dx / size.
void Grading::fill(double from, double to, double density, Lines& lines) const {
  Lines samples{from};
  Lines measure{0};
  while (samples.back() < to) {
    const double x = samples.back();
    const double next = std::min(to, x + size_at(x) / 20);
    measure.push_back(measure.back() + (next - x) / size_at((x + next) / 2));
    samples.push_back(next);
  }
  const double asked = std::max(1.0, std::ceil(measure.back() - 0.1));
  const int n = static_cast<int>(std::ceil(asked * density - 1e-9));
  for (int k = 1; k < n; ++k) {
    const double target = measure.back() * k / n;
    const int i = interval_of(measure, target);
    const double part = (target - measure[i]) / (measure[i + 1] - measure[i]);
    lines.push_back(samples[i] + part * (samples[i + 1] - samples[i]));
  }
  lines.push_back(to);
}

Lines Grading::lines(double resolution, double density) const {
  Lines breaks = breaks_;
  std::sort(breaks.begin(), breaks.end());
  Grading settled = *this;
  settled.settle();
  Lines lines{breaks.front()};
  for (const double at : breaks)
    if (at - lines.back() > resolution)
      settled.fill(lines.back(), at, density, lines);
  return lines;
}

int interval_of(const Lines& lines, double x) {
  return static_cast<int>(std::upper_bound(lines.begin() + 1, lines.end() - 1, x) - lines.begin()) -
         1;
}

int nearest_line(const Lines& lines, double x) {
  const int i = interval_of(lines, x);
  return x - lines[i] <= lines[i + 1] - x ? i : i + 1;
}

Lines lines_between(const Lines& lines, double from, double to) {
  return {lines.begin() + nearest_line(lines, from), lines.begin() + nearest_line(lines, to) + 1};
}

} // namespace lenz::mesh
