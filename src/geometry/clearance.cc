#include "lenz/geometry/clearance.h"

#include "lenz/geometry/mesh_shape.h"

#include <limits>
#include <numeric>
#include <queue>

namespace lenz::geometry {
namespace {

/// The least signed distance from `to` of any point of `from`: branch and bound over boxes of
/// coordinates, then a pattern search from the best point. The coordinates are those of a whole
/// block, or of each triangle of a mesh's boundary.
class NearestSearch {
public:
  NearestSearch(const Block& from, const Block& to) : from_(from), to_(to) {}

  double run() {
    constexpr int budget = 1000;
    if (from_.mesh)
      push_boundary();
    else
      push(0, from_.box);
    for (int step = 0; step < budget && !open_.empty() && open_.top().bound < least_; ++step) {
      const Candidate candidate = open_.top();
      open_.pop();
      int longest = 0;
      sides(candidate.triangle, candidate.box).maxCoeff(&longest);
      for (const Box& half : halves(candidate.box, longest))
        push(candidate.triangle, half);
    }
    polish();
    return least_;
  }

private:
  struct Candidate {
    double bound;
    int triangle;
    Box box;
    bool operator<(const Candidate& other) const { return bound > other.bound; }
  };

  Box whole() const { return from_.mesh ? Box(Vec3::Zero(), Vec3(1, 1, 0)) : from_.box; }

  Vec3 position(int triangle, const Vec3& at) const {
    if (!from_.mesh)
      return from_.chart.position(at);
    const CellMesh& boundary = from_.mesh->boundary().mesh();
    return from_.chart.position(
        boundary.at(boundary.cells[triangle], Vec3(at[0] * (1 - at[1]), at[1], 0)).position);
  }

  Vec3 sides(int triangle, const Box& box) const {
    if (!from_.mesh)
      return box.sizes().cwiseProduct(from_.chart.metric(box.max()));
    const CellMesh& boundary = from_.mesh->boundary().mesh();
    return 1.5 * boundary.diameter(boundary.cells[triangle]) * box.sizes();
  }

  double probe(int triangle, const Vec3& coordinates) {
    const double distance = to_.signed_distance(position(triangle, coordinates));
    if (distance < least_) {
      least_ = distance;
      best_triangle_ = triangle;
      best_ = coordinates;
    }
    return distance;
  }

  void push(int triangle, const Box& box) {
    for (int corner = 0; corner < (from_.mesh ? 4 : 8); ++corner)
      probe(triangle, box.corner(static_cast<Box::CornerType>(corner)));
    if (const double bound = probe(triangle, box.center()) - sides(triangle, box).norm() / 2;
        bound < least_)
      open_.push({bound, triangle, box});
  }

  void push_boundary() {
    const auto gap = [&](const Box& box) {
      return to_.signed_distance(from_.chart.position(box.center())) - box.diagonal().norm() / 2;
    };
    from_.mesh->boundary().boxes().search(least_, gap, [&](int cell) { push(cell, whole()); });
  }

  void polish() {
    const Box box = whole();
    for (int round = 0; round < 55; ++round)
      for (int d = 0; d < 3; ++d)
        for (const double sign : {-1, 1}) {
          const Vec3 trial =
              best_ + sign * 0.25 * std::pow(0.7, round) * box.sizes()[d] * Vec3::Unit(d);
          probe(best_triangle_, trial.cwiseMax(box.min()).cwiseMin(box.max()));
        }
  }

  const Block& from_;
  const Block& to_;
  std::priority_queue<Candidate> open_;
  double least_ = std::numeric_limits<double>::infinity();
  int best_triangle_ = 0;
  Vec3 best_ = Vec3::Zero();
};

} // namespace

double clearance(const Block& a, const Block& b) {
  return std::min(NearestSearch(a, b).run(), NearestSearch(b, a).run());
}

double contact_slack(const Block& a, const Block& b) {
  const double facets = a.mesh || b.mesh ? 0.02 * std::min(a.thickness(), b.thickness()) : 0;
  return std::max({resolution(a), resolution(b), facets});
}

double overlap(const Block& a, const Block& b) {
  if (!a.bounds().intersects(b.bounds()))
    return 0;
  const double depth = -clearance(a, b);
  return depth > contact_slack(a, b) ? depth : 0;
}

bool touch(const Block& a, const Block& b) {
  const double slack = contact_slack(a, b);
  return a.bounds().exteriorDistance(b.bounds()) < slack && clearance(a, b) < slack;
}

std::vector<std::vector<int>> groups(std::vector<int> members,
                                     const std::function<bool(int, int)>& linked) {
  std::vector<int> lowest(members.size());
  std::iota(lowest.begin(), lowest.end(), 0);
  for (int b = 0; b < count(members); ++b)
    for (int a = 0; a < b; ++a)
      if (const auto [low, high] = std::minmax({lowest[a], lowest[b]});
          low != high && linked(members[a], members[b]))
        std::replace(lowest.begin(), lowest.end(), high, low);
  std::vector<std::vector<int>> found(members.size());
  for (int k = 0; k < count(members); ++k)
    found[lowest[k]].push_back(members[k]);
  found.erase(std::remove(found.begin(), found.end(), std::vector<int>()), found.end());
  return found;
}

} // namespace lenz::geometry
