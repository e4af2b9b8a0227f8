#include "lenz/dynamics/tracked_modes.h"

namespace lenz::dynamics {
namespace {

double relative_gap(double a, double b) {
  return std::abs(a - b) / (a + b);
}

/// The least damped of the coupled modes that lie nearer to this one than to the others.
std::optional<int> track_by_frequency(double omega, const Vector& all,
                                      const std::vector<CoupledMode>& coupled) {
  constexpr double repeated = 5e-3; // modes as near as this count as one
  std::optional<int> tracked;
  int nearest = 0;
  for (int c = 0; c < count(coupled); ++c) {
    const double gap = relative_gap(omega, coupled[c].omega);
    const auto nearer = [&](double other) {
      return relative_gap(other, coupled[c].omega) + repeated < gap;
    };
    if (std::none_of(all.begin(), all.end(), nearer) &&
        (!tracked || coupled[c].damping_ratio < coupled[*tracked].damping_ratio))
      tracked = c;
    if (gap < relative_gap(omega, coupled[nearest].omega))
      nearest = c;
  }
  return tracked || count(coupled) < all.size() ? tracked : nearest;
}

} // namespace

std::vector<std::optional<int>> track_modes(const System& natural,
                                            const std::vector<CoupledMode>& coupled) {
  const std::vector<int> modes = natural.real_modes();
  const Vector omega = natural.omega(modes);
  const auto n_rigid = static_cast<int>((omega.array() == 0).count());
  const int n = count(modes) - n_rigid;
  std::vector<std::optional<int>> found(modes.size());
  for (int k = n_rigid; k < count(modes); ++k)
    if (count(coupled) == n)
      found[k] = k - n_rigid;
    else if (count(coupled) > n || natural.absorbers.size() > 0)
      found[k] = track_by_frequency(omega[k], omega.tail(n), coupled);
    else
      for (int c = count(coupled) - 1; c >= 0; --c)
        found[k] = coupled[c].coordinate == modes[k] ? c : found[k];
  return found;
}

std::vector<AddedDamping> most_damped(const System& natural, const model::Impedance& Z) {
  std::vector<AddedDamping> ranked;
  for (const int coordinate : natural.real_modes()) {
    const double omega = natural.omega[coordinate];
    ranked.push_back({count(ranked), omega > 0 ? Z.damping_ratio(coordinate, omega) : 0});
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const AddedDamping& a, const AddedDamping& b) { return a.ratio > b.ratio; });
  return ranked;
}

} // namespace lenz::dynamics
