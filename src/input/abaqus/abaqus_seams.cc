#include "abaqus_readers.h"
#include "lenz/mesh/post.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

using geometry::Name;

struct SeamNode {
  int seam;
  int side;
  Name name;
  Vec3 position;

  /// Along a direction that no seam is likely to lie across.
  double height() const { return position.dot(Vec3(0.31831, 0.41421, 0.85271)); }
  auto order() const { return std::tuple(seam, side, height(), name); }
};

/// Those of all ranks, in order.
std::vector<SeamNode> seam_nodes(const MeshFile& file, const std::vector<DeckSeam>& seams) {
  std::vector<SeamNode> nodes;
  std::vector<Name> names;
  for (int s = 0; s < count(seams); ++s)
    for (const int side : {0, 1})
      for (const Name name : linalg::distinct(seams[s].sides[side])) {
        nodes.push_back({s, side, name, Vec3::Zero()});
        names.push_back(name);
      }
  const Points positions = mesh::Post(names, file.comm).reply_to_each([&](Name name) -> Vec3 {
    return file.nodes.at(name);
  });
  for (int k = 0; k < count(nodes); ++k)
    nodes[k].position = positions[k];
  nodes = file.comm.gather(nodes);
  std::sort(nodes.begin(), nodes.end(), [](auto& a, auto& b) { return a.order() < b.order(); });
  const auto same = [](auto& a, auto& b) { return a.order() == b.order(); };
  nodes.erase(std::unique(nodes.begin(), nodes.end(), same), nodes.end());
  return nodes;
}

/// Within this distance nodes coincide. It allows for coordinates of five digits.
double seam_tolerance(const MeshFile& file) {
  Eigen::AlignedBox3d own;
  for (const auto& entry : file.nodes)
    own.extend(entry.second);
  Vec3 sizes;
  for (int d = 0; d < 3; ++d)
    sizes[d] = file.comm.max(own.max()[d]) - file.comm.min(own.min()[d]);
  return 1e-4 * sizes.norm();
}

using SeamNodes = std::vector<SeamNode>::const_iterator;

std::optional<Name> coincident(const SeamNode& node, SeamNodes begin, SeamNodes end,
                               double tolerance) {
  const double height = node.height();
  std::optional<Name> nearest;
  double least = tolerance;
  for (auto other = std::partition_point(
           begin, end, [&](const SeamNode& low) { return low.height() < height - 2 * tolerance; });
       other != end && other->height() <= height + 2 * tolerance; ++other)
    if (const double distance = (other->position - node.position).norm(); distance <= least) {
      least = distance;
      nearest = other->name;
    }
  return nearest;
}

/// A node that follows another.
struct TiedPair {
  int seam;
  Name follower;
  Name leader;
};

std::vector<TiedPair> tied_pairs(AbaqusDeck& deck, const std::vector<DeckSeam>& seams) {
  const std::vector<SeamNode> nodes = seam_nodes(deck.mesh, seams);
  const double tolerance = seam_tolerance(deck.mesh);
  std::vector<TiedPair> pairs;
  auto begin = nodes.begin();
  for (int s = 0; s < count(seams); ++s) {
    const auto end = std::find_if(begin, nodes.end(), [&](auto& node) { return node.seam != s; });
    const auto leaders = std::find_if(begin, end, [](auto& node) { return node.side == 1; });
    const int n_before = count(pairs);
    for (auto node = begin; node != leaders; ++node)
      if (const std::optional<Name> leader = coincident(*node, leaders, end, tolerance))
        pairs.push_back({s, node->name, *leader});
    const AbaqusDeck::Card& card = *seams[s].card;
    if (const long n = count(pairs) - n_before; n == 0 || n < leaders - begin)
      deck.warn(seams[s].line, "gap in " + card.keyword,
                fmt::format("this {} is {}. Let the meshes match there, or make the pieces parts "
                            "by \"group\" and add a [[joint]].",
                            card.title,
                            n == 0 ? "not applied, since its nodes do not coincide"
                                   : fmt::format("applied only at the {} of its {} nodes that "
                                                 "coincide with one on the other side",
                                                 n, leaders - begin)));
    begin = end;
  }
  return pairs;
}

/// The ends of each edge of an element.
std::vector<std::array<Name, 2>> element_edges(const MeshFile& file, int element) {
  const std::optional<geometry::CellKind> kind = file.type_of(element).kind;
  std::vector<std::array<Name, 2>> edges;
  if (!kind)
    return edges;
  const std::vector<Name> corners = cell_corners(*kind, file.elements[element].nodes.data());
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
  std::unordered_map<Name, TiedPair> of_follower;
  std::vector<Name> leaders;
  for (const TiedPair& pair : pairs) {
    of_follower.emplace(pair.follower, pair);
    leaders.push_back(pair.leader);
  }
  leaders = linalg::distinct(std::move(leaders));
  const auto leads = [&](Name node) {
    return std::binary_search(leaders.begin(), leaders.end(), node);
  };
  std::vector<Name> leading_edges;
  std::vector<Name> following_edges;
  std::vector<const DeckSeam*> their_seams;
  for (int e = 0; e < count(file.elements); ++e)
    for (const auto& [a, b] : element_edges(file, e)) {
      if (leads(a) && leads(b))
        leading_edges.push_back(pair_name(a, b));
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
          of_follower.count(b) > 0 && of_follower.at(b).seam == s) {
        following_edges.push_back(pair_name(of_follower.at(a).leader, of_follower.at(b).leader));
        their_seams.push_back(&seams[s]);
      }
    }
  const std::vector<bool> matched = mesh::among(leading_edges, following_edges, file.comm);
  for (int k = 0; k < count(matched); ++k)
    if (const DeckSeam& seam = *their_seams[k]; !matched[k])
      deck.warn(seam.line, "gap in " + seam.card->keyword,
                fmt::format("this {} is applied only at the nodes that coincide, since its two "
                            "meshes differ. Let them match, or make the pieces parts by "
                            "\"group\" and add a [[joint]].",
                            seam.card->title));
}

/// Nodes that hang together through any pairs all take the lowest of their names.
void merge_nodes(MeshFile& file, const std::vector<TiedPair>& pairs) {
  std::vector<Name> names;
  for (const TiedPair& pair : pairs)
    names.insert(names.end(), {pair.follower, pair.leader});
  names = linalg::distinct(std::move(names));
  std::vector<std::vector<int>> links;
  links.reserve(pairs.size());
  for (const TiedPair& pair : pairs)
    links.push_back(
        {linalg::position_in(names, pair.follower), linalg::position_in(names, pair.leader)});
  const std::vector<int> lowest = geometry::components(count(names), links);
  const auto rename = [&](std::vector<Name>& nodes) {
    for (Name& node : nodes)
      if (std::binary_search(names.begin(), names.end(), node))
        node = names[lowest[linalg::position_in(names, node)]];
  };
  for (MeshFile::Element& element : file.elements)
    rename(element.nodes);
  for (MeshFile::Group& group : file.groups)
    rename(group.nodes);
  rename(file.boundary_nodes);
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
