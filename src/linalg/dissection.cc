#include "dissection.h"

#include <boost/range/adaptor/reversed.hpp>
#include <boost/range/iterator_range.hpp>
#include <deal.II/base/config.h>

#include <utility>

#ifdef DEAL_II_WITH_METIS
#include <metis.h>
#endif

namespace lenz::linalg {

#ifdef DEAL_II_WITH_METIS
namespace {

struct Graph {
  std::vector<idx_t> starts{0};
  std::vector<idx_t> neighbours;

  int size() const { return count(starts) - 1; }
  int degree(int node) const { return starts[node + 1] - starts[node]; }
  auto around(int node) const {
    return boost::make_iterator_range_n(neighbours.begin() + starts[node], degree(node));
  }
};

/// The unknowns that have a place couple no nodes.
Graph graph_of(const Triangle& triangle, const std::vector<int>& places) {
  const int n = (triangle.size + triangle.block - 1) / triangle.block;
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
  return {std::move(starts), std::move(neighbours)};
}

/// A corner covers each node whose neighbours are all its own too: in a mesh, the nodes of the
/// edges, faces and cells that meet there. Every node is a corner, or is covered by some.
struct Corners {
  std::vector<int> nodes;
  Graph covered; ///< the nodes of each corner, with itself

  Corners(const Graph& graph, const std::vector<int>& by_degree) {
    std::vector<bool> is_covered(graph.size(), false);
    std::vector<int> beside(graph.size(), -1);
    for (const int corner : boost::adaptors::reverse(by_degree)) {
      if (is_covered[corner])
        continue;
      beside[corner] = corner;
      for (const int node : graph.around(corner))
        beside[node] = corner;
      const auto is_beside = [&](int node) { return beside[node] == corner; };
      for (const int node : graph.around(corner))
        if (std::all_of(graph.around(node).begin(), graph.around(node).end(), is_beside)) {
          is_covered[node] = true;
          covered.neighbours.push_back(node);
        }
      covered.neighbours.push_back(corner);
      covered.starts.push_back(count(covered.neighbours));
      nodes.push_back(corner);
    }
  }
};

Graph subgraph(const Graph& graph, const std::vector<int>& nodes) {
  std::vector<int> numbers(graph.size(), -1);
  for (int k = 0; k < count(nodes); ++k)
    numbers[nodes[k]] = k;
  Graph part;
  for (const int node : nodes) {
    for (const int other : graph.around(node))
      if (numbers[other] >= 0)
        part.neighbours.push_back(numbers[other]);
    part.starts.push_back(count(part.neighbours));
  }
  return part;
}

std::vector<idx_t> metis_order(Graph graph) {
  idx_t n = graph.size();
  std::vector<idx_t> order(n);
  std::vector<idx_t> inverse(n);
  if (METIS_NodeND(&n, graph.starts.data(), graph.neighbours.data(), nullptr, nullptr, order.data(),
                   inverse.data()) != METIS_OK)
    throw std::bad_alloc();
  return order;
}

/// Only the corners are dissected, since METIS would take longer over all nodes than the
/// factorisation does. Every other node goes just before the first corner that covers it.
std::vector<int> node_order(const Graph& graph) {
  std::vector<int> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return graph.degree(a) < graph.degree(b); });
  const Corners corners(graph, order);
  std::vector<int> turns(graph.size(), graph.size());
  int turn = 0;
  for (const idx_t corner : metis_order(subgraph(graph, corners.nodes))) {
    for (const int node : corners.covered.around(corner))
      turns[node] = std::min(turns[node], turn);
    ++turn;
  }
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return turns[a] < turns[b]; });
  return order;
}

} // namespace

std::vector<int> dissection(const Triangle& triangle, const std::vector<int>& outer) {
  std::vector<int> places(triangle.size, 0);
  int place = triangle.size - count(outer);
  for (const int unknown : outer)
    places[unknown] = ++place;
  place = 0;
  for (const idx_t node : node_order(graph_of(triangle, places)))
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
