// Cells are linked across their smooth edges, and each component of the links is a sheet. Each cell
// takes part twice, as it is and mirrored, so the same search turns them all alike.
#include "lenz/mesh/sheets.h"

#include "lenz/geometry/walls.h"
#include "lenz/mesh/mesh_shares.h"
#include "lenz/mesh/post.h"

namespace lenz::mesh {
namespace {

using geometry::Cell;
using geometry::CellMesh;
using geometry::joint_name;

/// Along a direction that no face of a drawing is likely to follow. It settles choices.
double height_of(const Vec3& vector) {
  return vector.dot(Vec3(0.31831, 0.41421, 0.85271));
}

/// So that names decide between values that are equal but for rounding.
long rounded(double cosine) {
  return std::lround(1e6 * cosine);
}

/// A cell at one of its edges.
struct AtEdge {
  Name name; ///< of the edge, among the cells that may share a sheet
  Name cell;
  Vec3 normal;    ///< were the cell to run along the edge from the lower name to the higher
  bool ascending; ///< whether it does
};

struct Link {
  Name name = 0; ///< if there is none, 0
  /// Of a cell and its mirror image, which one faces like the link.
  bool mirrored = false;
  bool at_branch = false;
};

/// Pairs the cells at an edge, the smoothest first. Neighbours that face alike run along it in
/// opposite senses.
std::vector<Link> links_at(const std::vector<AtEdge>& cells) {
  std::vector<std::tuple<long, Name, Name, int, int>> pairs;
  for (int a = 0; a < count(cells); ++a)
    for (int b = 0; b < count(cells); ++b) {
      const double cosine = -cells[a].normal.dot(cells[b].normal);
      if (cells[a].cell < cells[b].cell && cosine >= geometry::smooth_cosine)
        pairs.emplace_back(-rounded(cosine), cells[a].cell, cells[b].cell, a, b);
    }
  std::sort(pairs.begin(), pairs.end());
  std::vector<Link> links(cells.size());
  for (const auto& [bend, first, second, a, b] : pairs)
    if (links[a].name == 0 && links[b].name == 0) {
      const Name name = joint_name(cells[a].name, first) | 1;
      links[a] = {name, cells[a].ascending, count(cells) > 2};
      links[b] = {name, !cells[b].ascending, count(cells) > 2};
    }
  return links;
}

/// A cell at one of its corners.
struct AtCorner {
  Name name; ///< of the corner, within the cell's sheet
  Name cell;
  Vec3 normal;
  std::array<Name, 2> edges;
  std::array<Name, 2> links;
  bool names_sheet;
  bool crosses_branch;

  /// The highest stays in the sheet. So no sheet loses all its cells, and the same side stays all
  /// along a seam.
  auto rank() const {
    return std::tuple(names_sheet, crosses_branch, rounded(height_of(normal)), cell);
  }
};

/// Which cells at a corner must leave their sheet, since it meets itself there or comes to a tip.
std::vector<char> strays_at(const std::vector<AtCorner>& cells) {
  std::vector<std::vector<int>> linked;
  std::vector<std::array<int, 2>> unlinked;
  int first = 0;
  for (int a = 0; a < count(cells); ++a) {
    first = cells[a].rank() > cells[first].rank() ? a : first;
    for (int b = 0; b < a; ++b)
      for (int k = 0; k < 4; ++k) {
        if (cells[a].edges[k / 2] != cells[b].edges[k % 2])
          continue;
        if (cells[a].links[k / 2] != 0 && cells[a].links[k / 2] == cells[b].links[k % 2])
          linked.push_back({a, b});
        else
          unlinked.push_back({a, b});
      }
  }
  const std::vector<int> fans = geometry::components(count(cells), linked);
  std::vector<char> strays(cells.size());
  for (int a = 0; a < count(cells); ++a)
    strays[a] = static_cast<char>((a != first && cells[a].normal.dot(cells[first].normal) < 0.6) ||
                                  (!unlinked.empty() && fans[a] != fans[first]));
  for (const auto [a, b] : unlinked)
    if (fans[a] == fans[b])
      strays[cells[a].rank() < cells[b].rank() ? a : b] = 1;
  return strays;
}

class SheetSearch {
public:
  SheetSearch(const CellMesh& own, const Communicator& comm) : own_(own), comm_(comm) {
    for (const Cell& cell : own.cells)
      states_.push_back({own.name(cell) & ~Name{1}, static_cast<Name>(cell.region)});
    for (bool settled = false; !settled;) {
      link_edges();
      settled = label_sheets() && !part_strays();
    }
  }

  struct State {
    Name name;      ///< even; that of the mirror image is the next
    Name group;     ///< no sheet reaches beyond it
    Name sheet = 0; ///< the lowest name in it
    bool mirrored = false;
    int first_link = 0;
  };
  const std::vector<State>& states() const { return states_; }

private:
  int n_edges(int c) const { return count(own_.cells[c].reference().facets); }
  const std::vector<int>& edge(int c, int e) const {
    return own_.cells[c].reference().facets[e].nodes;
  }
  Name node_name(int c, int k) const { return own_.names[own_.cells[c].nodes[k]]; }
  const Link& link(int c, int e) const { return links_[states_[c].first_link + e]; }

  void link_edges() {
    std::vector<AtEdge> all;
    for (int c = 0; c < count(states_); ++c) {
      State& state = states_[c];
      state.first_link = count(all);
      for (int e = 0; e < n_edges(c); ++e) {
        const std::vector<int>& nodes = edge(c, e);
        const bool ascending = node_name(c, nodes[0]) < node_name(c, nodes[2]);
        all.push_back({joint_name(node_name(c, nodes[1]), state.group), state.name,
                       (ascending ? 1 : -1) * geometry::normal_at(own_, own_.cells[c], nodes[1]),
                       ascending});
      }
    }
    links_ = decided_by_name(std::move(all), links_at, comm_);
  }

  /// False if a sheet has only one side, like a Möbius strip, and had to be halved.
  bool label_sheets() {
    std::vector<Name> labels;
    std::vector<std::vector<Name>> links;
    for (int c = 0; c < count(states_); ++c)
      for (const bool mirrored : {false, true}) {
        labels.push_back(states_[c].name + (mirrored ? 1 : 0));
        std::vector<Name>& list = links.emplace_back();
        for (int e = 0; e < n_edges(c); ++e)
          if (link(c, e).name != 0)
            list.push_back(link(c, e).name - (link(c, e).mirrored == mirrored ? 1 : 0));
      }
    labels = lowest_linked(std::move(labels), links, comm_);
    std::vector<int> one_sided;
    for (int c = 0; c < count(states_); ++c) {
      State& state = states_[c];
      state.group = state.sheet = std::min(labels[2 * c], labels[2 * c + 1]);
      state.mirrored = labels[2 * c] != state.sheet;
      if (labels[2 * c] == labels[2 * c + 1])
        one_sided.push_back(c);
    }
    halve_sheets(one_sided);
    return !comm_.any(!one_sided.empty());
  }

  void halve_sheets(const std::vector<int>& cells) {
    using Span = Eigen::AlignedBox1d;
    std::vector<Name> names;
    std::vector<Span> heights;
    for (const int c : cells) {
      names.push_back(states_[c].sheet);
      heights.emplace_back(Span::VectorType(height_of(own_.middle(own_.cells[c]).position)));
    }
    const std::vector<Span> spans =
        combined_by_name(names, heights, std::mem_fn(&Span::merged), comm_);
    for (int k = 0; k < count(cells); ++k)
      if (State& state = states_[cells[k]]; spans[k].volume() > 0
                                                ? heights[k].min()[0] > spans[k].center()[0]
                                                : state.name == state.sheet)
        ++state.group;
  }

  /// Whether any rank had some.
  bool part_strays() {
    std::vector<AtCorner> all;
    for (int c = 0; c < count(states_); ++c)
      for (int e = 0; e < n_edges(c); ++e) {
        const State& state = states_[c];
        const int corner = edge(c, e)[2];
        const int next = (e + 1) % n_edges(c);
        all.push_back({joint_name(node_name(c, corner), state.sheet),
                       state.name,
                       (state.mirrored ? -1 : 1) * geometry::normal_at(own_, own_.cells[c], corner),
                       {node_name(c, edge(c, e)[1]), node_name(c, edge(c, next)[1])},
                       {link(c, e).name, link(c, next).name},
                       state.name == state.sheet,
                       link(c, e).at_branch || link(c, next).at_branch});
      }
    const std::vector<char> strays = decided_by_name(std::move(all), strays_at, comm_);
    bool any = false;
    for (int c = 0; c < count(states_); ++c)
      for (int e = 0; e < n_edges(c); ++e)
        if (State& state = states_[c]; strays[state.first_link + e] != 0) {
          state.group = state.sheet + 1;
          any = true;
        }
    return comm_.any(any);
  }

  const CellMesh& own_;
  Communicator comm_;
  std::vector<State> states_;
  std::vector<Link> links_;
};

/// Of two shifts that are as long but for rounding, the same in either order.
Vec3 longer(const Vec3& a, const Vec3& b) {
  if (std::abs(a.norm() - b.norm()) < 1e-6 * a.norm())
    return height_of(a) > height_of(b) ? a : b;
  return a.norm() > b.norm() ? a : b;
}

} // namespace

Sheets sheets(CellMesh own, const Communicator& comm) {
  const std::vector<SheetSearch::State> states = SheetSearch(own, comm).states();
  struct Entry {
    int region;
    Name sheet;
    bool operator<(const Entry& other) const {
      return std::tie(region, sheet) < std::tie(other.region, other.sheet);
    }
  };
  std::vector<Entry> all;
  for (int c = 0; c < count(states); ++c)
    if (states[c].name == states[c].sheet)
      all.push_back({own.cells[c].region, states[c].sheet});
  all = comm.gather(all);
  std::sort(all.begin(), all.end());

  for (int c = 0; c < count(states); ++c) {
    Cell& cell = own.cells[c];
    cell.region = linalg::position_in(all, {cell.region, states[c].sheet});
    if (states[c].mirrored)
      cell.mirror();
  }
  Sheets found{std::move(own)};
  for (const Entry& entry : all)
    found.regions.push_back(entry.region);
  return found;
}

void curve_edges(CellMesh& own, const Communicator& comm) {
  const CellMesh facing = sheets(own, comm).own;
  const CellMesh apart = geometry::torn(facing);
  const Points normals = node_normals(apart, comm);
  Points shifts(own.nodes.size(), Vec3::Zero());
  for (int c = 0; c < count(apart.cells); ++c)
    for (const geometry::ReferenceCell::Facet& edge : apart.cells[c].reference().facets) {
      const int start = apart.cells[c].nodes[edge.nodes[0]];
      const int end = apart.cells[c].nodes[edge.nodes[2]];
      const Vec3 chord = apart.nodes[end] - apart.nodes[start];
      // Each end gives the rise of an arc. Taking the lesser keeps a flat cell beside a bend flat.
      const double first = -chord.dot(normals[start]) / 4;
      const double last = chord.dot(normals[end]) / 4;
      const double rise = std::clamp(0.0, std::min(first, last), std::max(first, last));
      Vec3& shift = shifts[facing.cells[c].nodes[edge.nodes[1]]];
      shift = longer(shift, rise * (normals[start] + normals[end]).normalized());
    }
  shifts = combined_by_name(own.names, shifts, longer, comm);
  for (int node = 0; node < count(shifts); ++node)
    own.nodes[node] += shifts[node];
  geometry::fill_in_middles(own);
}

} // namespace lenz::mesh
