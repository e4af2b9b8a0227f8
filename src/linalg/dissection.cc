#include "dissection.h"

#include <deal.II/base/config.h>

#include <utility>

#ifdef DEAL_II_WITH_METIS
#include <metis.h>
#endif

namespace lenz::linalg {

#ifdef DEAL_II_WITH_METIS
namespace {

/// The nodes in their order of elimination. The unknowns that have a place couple none.
std::vector<idx_t> node_order(const Triangle& triangle, const std::vector<int>& places) {
  idx_t n = (triangle.size + triangle.block - 1) / triangle.block;
  std::vector<std::array<int, 2>> edges;
  std::vector<int> last_row(n, -1);
  std::vector<idx_t> starts(n + 1, 0);
  for (std::size_t k = 0; k < triangle.rows.size(); ++k) {
    const int row = triangle.rows[k] - 1;
    const int column = triangle.columns[k] - 1;
    const int a = row / triangle.block;
    const int b = column / triangle.block;
    if (a != b && places[row] + places[column] == 0 && std::exchange(last_row[b], a) != a) {
      edges.push_back({a, b});
      ++starts[a];
      ++starts[b];
    }
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<idx_t> neighbours(starts.back());
  for (const auto& [a, b] : edges) {
    neighbours[--starts[a]] = b;
    neighbours[--starts[b]] = a;
  }
  std::vector<idx_t> order(n);
  std::vector<idx_t> inverse(n);
  if (METIS_NodeND(&n, starts.data(), neighbours.data(), nullptr, nullptr, order.data(),
                   inverse.data()) != METIS_OK)
    throw std::bad_alloc();
  return order;
}

} // namespace

std::vector<int> dissection(const Triangle& triangle, const std::vector<int>& outer) {
  std::vector<int> places(triangle.size, 0);
  int place = triangle.size - count(outer);
  for (const int unknown : outer)
    places[unknown] = ++place;
  place = 0;
  for (const idx_t node : node_order(triangle, places))
    for (idx_t unknown = node * triangle.block; unknown < (node + 1) * triangle.block; ++unknown)
      if (unknown < triangle.size && places[unknown] == 0)
        places[unknown] = ++place;
  return places;
}
#else
std::vector<int> dissection(const Triangle& /*triangle*/, const std::vector<int>& /*outer*/) {
  return {};
}
#endif

} // namespace lenz::linalg
