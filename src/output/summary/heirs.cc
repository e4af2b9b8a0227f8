#include "heirs.h"

namespace lenz::output {
namespace {

using Coupled = std::vector<dynamics::CoupledMode>;

double distance(double a, double b) {
  return std::abs(a - b) / (a + b);
}

/// The least damped of the coupled modes that lie nearer to this one than to the others.
std::optional<int> nearest_heir(double omega, const Vector& all, const Coupled& coupled) {
  constexpr double twins = 5e-3; // modes as near as this share their heirs
  std::optional<int> heir;
  int nearest = 0;
  for (int c = 0; c < count(coupled); ++c) {
    const double gap = distance(omega, coupled[c].omega);
    const auto nearer = [&](double other) {
      return distance(other, coupled[c].omega) + twins < gap;
    };
    if (std::none_of(all.begin(), all.end(), nearer) &&
        (!heir || coupled[c].damping_ratio < coupled[*heir].damping_ratio))
      heir = c;
    if (gap < distance(omega, coupled[nearest].omega))
      nearest = c;
  }
  return heir || count(coupled) < all.size() ? heir : nearest;
}

} // namespace

// Dampers may reorder the modes or blend twins. So a mode is followed by its place in the list,
// unless that has grown or shrunk.
std::vector<std::optional<int>> heirs(const dynamics::System& natural, const Coupled& coupled) {
  const std::vector<int> modes = natural.real_modes();
  const Vector omega = natural.omega(modes);
  const auto n_rigid = static_cast<int>((omega.array() == 0).count());
  const int n = count(modes) - n_rigid;
  std::vector<std::optional<int>> found(modes.size());
  for (int k = n_rigid; k < count(modes); ++k)
    if (count(coupled) == n)
      found[k] = k - n_rigid;
    else if (count(coupled) > n || natural.absorbers.size() > 0)
      found[k] = nearest_heir(omega[k], omega.tail(n), coupled);
    else
      for (int c = count(coupled) - 1; c >= 0; --c)
        found[k] = coupled[c].coordinate == modes[k] ? c : found[k];
  return found;
}

} // namespace lenz::output
