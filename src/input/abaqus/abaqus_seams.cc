#include "abaqus_readers.h"
#include "lenz/linalg/layout.h"

#include <fmt/format.h>

#include <set>

namespace lenz::input {
namespace {

/// Within this distance nodes coincide. It allows for coordinates of five digits.
double seam_tolerance(const MeshFile& file) {
  Eigen::AlignedBox3d box;
  for (const Vec3& node : file.nodes)
    box.extend(node);
  return 1e-4 * box.sizes().norm();
}

/// Along a direction that no seam is likely to lie across.
double seam_height(const Vec3& position) {
  return position.dot(Vec3(0.31831, 0.41421, 0.85271));
}

/// Of some nodes by their heights, the nearest that coincides with a position.
std::optional<int> coincident(const MeshFile& file, const std::multimap<double, int>& nodes,
                              const Vec3& position, double tolerance) {
  const double height = seam_height(position);
  std::optional<int> nearest;
  double least = tolerance;
  for (auto other = nodes.lower_bound(height - 2 * tolerance);
       other != nodes.end() && other->first <= height + 2 * tolerance; ++other)
    if (const double distance = (file.nodes[other->second] - position).norm(); distance <= least) {
      least = distance;
      nearest = other->second;
    }
  return nearest;
}

/// A node that follows another.
struct TiedPair {
  int seam;
  int follower;
  int leader;
};

std::vector<TiedPair> tied_pairs(AbaqusDeck& deck, const std::vector<DeckSeam>& seams) {
  const MeshFile& file = deck.mesh;
  const double tolerance = seam_tolerance(file);
  std::vector<TiedPair> pairs;
  for (int s = 0; s < count(seams); ++s) {
    const std::vector<int> followers = linalg::distinct(seams[s].sides[0]);
    std::multimap<double, int> leaders;
    for (const int node : linalg::distinct(seams[s].sides[1]))
      leaders.emplace(seam_height(file.nodes[node]), node);
    const int n_before = count(pairs);
    for (const int node : followers)
      if (const std::optional<int> leader = coincident(file, leaders, file.nodes[node], tolerance))
        pairs.push_back({s, node, *leader});
    const AbaqusDeck::Card& card = *seams[s].card;
    if (const int n = count(pairs) - n_before; n == 0 || n < count(followers))
      deck.warn(seams[s].line, "gap in " + card.keyword,
                fmt::format("this {} is {}. Let the meshes match there, or make the pieces parts "
                            "by \"group\" and add a [[joint]].",
                            card.title,
                            n == 0 ? "not applied, since its nodes do not coincide"
                                   : fmt::format("applied only at the {} of its {} nodes that "
                                                 "coincide with one on the other side",
                                                 n, count(followers))));
  }
  return pairs;
}

/// The ends of each edge of an element.
std::vector<std::array<int, 2>> element_edges(const MeshFile& file, int element) {
  const std::optional<geometry::CellKind> kind = file.type_of(element).kind;
  std::vector<std::array<int, 2>> edges;
  if (!kind)
    return edges;
  const std::vector<int> corners = cell_corners(*kind, file.elements[element].nodes.data());
  for (const auto& ends : geometry::reference_cell(*kind).between)
    if (ends.size() == 1 && corners[ends[0][0]] != corners[ends[0][1]])
      edges.push_back({corners[ends[0][0]], corners[ends[0][1]]});
  return edges;
}

/// Warns where merged nodes are not what the deck means: at a hinge between shells, and where an
/// edge of a tied surface has no counterpart, so that the seam gapes between its nodes.
void check_seams(AbaqusDeck& deck, const std::vector<DeckSeam>& seams,
                 const std::vector<TiedPair>& pairs) {
  const MeshFile& file = deck.mesh;
  std::unordered_map<int, TiedPair> of_follower;
  std::vector<bool> leads(file.nodes.size(), false);
  for (const TiedPair& pair : pairs) {
    of_follower.emplace(pair.follower, pair);
    leads[pair.leader] = true;
  }
  using Edge = std::pair<int, int>;
  std::set<Edge> leading_edges;
  std::vector<std::pair<Edge, int>> following_edges; // between their leaders, and with their seams
  for (int e = 0; e < count(file.elements); ++e)
    for (const auto& [a, b] : element_edges(file, e)) {
      if (leads[a] && leads[b])
        leading_edges.insert(std::minmax(a, b));
      if (of_follower.count(a) + of_follower.count(b) == 0)
        continue;
      const int s = of_follower.at(of_follower.count(a) > 0 ? a : b).seam;
      const AbaqusDeck::Card& card = *seams[s].card;
      if (seams[s].hinged && file.type_of(e).dimension == 2)
        deck.warn(seams[s].line, "hinge",
                  fmt::format("this {} leaves the rotations of its shells free, but they are "
                              "joined rigidly. Unless a hinge is meant, tie the rotations too.",
                              card.title));
      if (card.keyword != "*MPC" && card.keyword != "*EQUATION" && of_follower.count(a) > 0 &&
          of_follower.count(b) > 0 && of_follower.at(b).seam == s)
        following_edges.emplace_back(
            std::minmax(of_follower.at(a).leader, of_follower.at(b).leader), s);
    }
  for (const auto& [edge, s] : following_edges)
    if (const DeckSeam& seam = seams[s]; leading_edges.count(edge) == 0)
      deck.warn(seam.line, "gap in " + seam.card->keyword,
                fmt::format("this {} is applied only at the nodes that coincide, since its two "
                            "meshes differ. Let them match, or make the pieces parts by "
                            "\"group\" and add a [[joint]].",
                            seam.card->title));
}

/// Nodes that hang together through any pairs all become the first of them.
void merge_nodes(MeshFile& file, const std::vector<TiedPair>& pairs) {
  std::vector<std::vector<int>> links;
  links.reserve(pairs.size());
  for (const TiedPair& pair : pairs)
    links.push_back({pair.follower, pair.leader});
  const std::vector<int> lowest = geometry::components(count(file.nodes), links);
  const auto renumber = [&](std::vector<int>& nodes) {
    for (int& node : nodes)
      node = lowest[node];
  };
  for (MeshFile::Element& element : file.elements)
    renumber(element.nodes);
  for (MeshFile::Group& group : file.groups)
    renumber(group.nodes);
  renumber(file.boundary_nodes);
}

} // namespace

void close_seams(AbaqusDeck& deck, const std::vector<DeckSeam>& seams) {
  if (seams.empty())
    return;
  const std::vector<TiedPair> pairs = tied_pairs(deck, seams);
  check_seams(deck, seams, pairs);
  merge_nodes(deck.mesh, pairs);
}

} // namespace lenz::input
