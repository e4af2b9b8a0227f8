#include "search.h"

#include "lenz/model/study.h"

namespace lenz::study {
namespace {

struct BudgetSpent : std::exception {};

/// Places that all but coincide share one height.
class Heights {
public:
  Heights(const Landscape& landscape, int budget) : landscape_(landscape), budget_(budget) {}

  std::optional<double> at(const Vector& place) {
    for (const auto& [known, height] : known_)
      if ((known - place).norm() < 1e-4)
        return height;
    if (size() == budget_)
      throw BudgetSpent();
    return known_.emplace_back(place, landscape_.height(place)).second;
  }
  int size() const { return count(known_); }

private:
  const Landscape& landscape_;
  int budget_;
  std::vector<std::pair<Vector, std::optional<double>>> known_;
};

std::vector<Vector> latin_hypercube(int n_dimensions, int n_places, int seed) {
  model::StudyRequest request{model::StudyRequest::Method::latin_hypercube};
  request.variables.resize(n_dimensions, {{}, {}, {{0.0, 1.0}}});
  request.n_designs = n_places;
  request.seed = seed;
  const model::Designs designs(request);
  std::vector<Vector> places(n_places, Vector(n_dimensions));
  for (int k = 0; k < n_places; ++k)
    for (int d = 0; d < n_dimensions; ++d)
      places[k][d] = designs[k][d].numbers.front();
  return places;
}

/// An allowed place at the edge, on the way from `inside` to `outside`.
Vector edge_between(const Landscape& landscape, Vector inside, Vector outside) {
  while ((inside - outside).norm() > 1e-5) {
    const Vector middle = (inside + outside) / 2;
    (landscape.allowed(middle) ? inside : outside) = middle;
  }
  return inside;
}

} // namespace

bool search(const Landscape& landscape, int budget, int seed) {
  const int n = landscape.n_dimensions;
  const int n_samples = n == 0 ? 1 : std::max(1, budget / 4);
  // The second, larger set makes up for places that are not allowed.
  std::vector<Vector> places = latin_hypercube(n, n_samples, seed);
  for (const Vector& place : latin_hypercube(n, 1000 * std::min(n, 1), seed))
    places.push_back(place);

  Heights heights(landscape, budget);
  std::optional<Vector> start;
  double highest = 0;
  for (int k = 0; k < count(places) && heights.size() < n_samples; ++k)
    if (const auto height = landscape.allowed(places[k]) ? heights.at(places[k]) : std::nullopt;
        height && (!start || *height > highest)) {
      start = places[k];
      highest = *height;
    }
  if (!start || n == 0)
    return true;

  // The best design often lies on a constraint. A place beyond one counts as the edge does, less a
  // little for its distance, which lets the simplex slide along that edge.
  const double scale = highest == 0 ? 1 : std::abs(highest);
  const Vector inside = *start;
  const Objective objective = [&](const Vector& place) {
    const Vector used = landscape.allowed(place) ? place : edge_between(landscape, inside, place);
    return heights.at(used).value_or(highest - 1e6 * scale) - 0.01 * scale * (place - used).norm();
  };
  // Where two constraints meet, the simplex may stall. A large new one gets it going again.
  try {
    Vector place = inside;
    for (double gain = scale; gain > 1e-3 * scale;) {
      const double before = objective(place);
      place = maximise(objective, place, Vector::Zero(n), Vector::Ones(n), 0.15, 2e-3);
      gain = objective(place) - before;
    }
  } catch (const BudgetSpent&) {
    return false;
  }
  return true;
}

} // namespace lenz::study
