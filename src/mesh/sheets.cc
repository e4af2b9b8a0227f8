#include "lenz/mesh/sheets.h"

#include "lenz/geometry/walls.h"

#include <map>

// Cells are linked across their smooth edges, and each component of the links is a sheet.
namespace lenz::mesh {
namespace {

using geometry::Cell;
using geometry::CellMesh;

/// Along a direction that no face of a drawing is likely to follow. It settles choices.
double height_of(const Vec3& vector) {
  return vector.dot(Vec3(0.31831, 0.41421, 0.85271));
}

/// So that the cells' numbers decide between values that are equal but for rounding.
long rounded(double cosine) {
  return std::lround(1e6 * cosine);
}

/// A cell at one of its edges.
struct AtEdge {
  int cell;
  int edge;
  Vec3 normal;    ///< were the cell to run along the edge from the lower node to the higher
  bool ascending; ///< whether it does
};

/// From a cell across one of its edges.
struct Link {
  int cell = -1;
  bool faces_away = false;
  bool at_branch = false;
};

/// A cell at one of its corners.
struct AtCorner {
  int cell;
  Vec3 normal;
  std::array<int, 2> edges;      ///< by their middle nodes
  std::array<int, 2> neighbours; ///< that it is linked to across those
  bool anchors_sheet;
  bool crosses_branch;

  /// The highest stays in the sheet. So no sheet loses all its cells, and the same side stays all
  /// along a seam.
  auto rank() const {
    return std::tuple(anchors_sheet, crosses_branch, rounded(height_of(normal)), cell);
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
        if (cells[a].neighbours[k / 2] == cells[b].cell)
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
  struct State {
    int group;      ///< no sheet reaches beyond it
    int sheet = -1; ///< its first cell
    bool mirrored = false;
    std::array<Link, 4> links{};
  };

  explicit SheetSearch(const CellMesh& surface) : surface_(surface) {
    for (const Cell& cell : surface.cells)
      states.push_back({cell.region});
    for (bool settled = false; !settled;) {
      link_edges();
      settled = label_sheets() && !part_strays();
    }
  }

  std::vector<State> states;

private:
  int n_edges(int c) const { return count(surface_.cells[c].reference().facets); }
  const std::vector<int>& edge(int c, int e) const {
    return surface_.cells[c].reference().facets[e].nodes;
  }
  int node(int c, int k) const { return surface_.cells[c].nodes[k]; }
  Vec3 normal(int c, int k) const { return geometry::normal_at(surface_, surface_.cells[c], k); }

  void link_edges() {
    std::map<std::array<int, 2>, std::vector<AtEdge>> edges;
    for (int c = 0; c < count(states); ++c) {
      states[c] = {states[c].group};
      for (int e = 0; e < n_edges(c); ++e) {
        const std::vector<int>& nodes = edge(c, e);
        const bool ascending = node(c, nodes[0]) < node(c, nodes[2]);
        edges[{node(c, nodes[1]), states[c].group}].push_back(
            {c, e, (ascending ? 1 : -1) * normal(c, nodes[1]), ascending});
      }
    }
    for (const auto& entry : edges)
      link(entry.second);
  }

  /// Pairs the cells at an edge, the smoothest first. Neighbours that face alike run along it in
  /// opposite senses.
  void link(const std::vector<AtEdge>& cells) {
    std::vector<std::tuple<long, int, int>> pairs;
    for (int b = 0; b < count(cells); ++b)
      for (int a = 0; a < b; ++a)
        if (const double cosine = -cells[a].normal.dot(cells[b].normal);
            cosine >= geometry::smooth_cosine)
          pairs.emplace_back(-rounded(cosine), a, b);
    std::sort(pairs.begin(), pairs.end());
    for (const auto& [bend, a, b] : pairs) {
      Link& first = states[cells[a].cell].links[cells[a].edge];
      Link& second = states[cells[b].cell].links[cells[b].edge];
      if (first.cell < 0 && second.cell < 0) {
        first =
            second = {cells[b].cell, cells[a].ascending == cells[b].ascending, count(cells) > 2};
        second.cell = cells[a].cell;
      }
    }
  }

  /// False if a sheet has only one side, like a Möbius strip, and had to be cut in two.
  bool label_sheets() {
    bool all_two_sided = true;
    for (int first = 0; first < count(states); ++first) {
      if (states[first].sheet >= 0)
        continue;
      states[first].sheet = first;
      std::vector<int> members{first};
      bool two_sided = true;
      for (int next = 0; next < count(members); ++next) {
        State& state = states[members[next]];
        state.group = 2 * first;
        for (const Link& link : state.links) {
          if (link.cell < 0)
            continue;
          State& other = states[link.cell];
          const bool mirrored = state.mirrored != link.faces_away;
          if (other.sheet < 0) {
            other.sheet = first;
            other.mirrored = mirrored;
            members.push_back(link.cell);
          }
          two_sided &= other.mirrored == mirrored;
        }
      }
      if (!two_sided)
        cut_in_two(members);
      all_two_sided &= two_sided;
    }
    return all_two_sided;
  }

  void cut_in_two(std::vector<int>& members) {
    const auto height = [&](int c) {
      return height_of(surface_.middle(surface_.cells[c]).position);
    };
    const auto upper = members.begin() + count(members) / 2;
    std::nth_element(members.begin(), upper, members.end(),
                     [&](int a, int b) { return height(a) < height(b); });
    std::for_each(upper, members.end(), [&](int c) { ++states[c].group; });
  }

  /// Whether there were some.
  bool part_strays() {
    // Of each sheet, the cell that faces highest. At a seam it is on the side that stays anyway.
    std::map<int, std::pair<long, int>> anchors;
    for (int c = 0; c < count(states); ++c) {
      const std::pair own(rounded((states[c].mirrored ? -1 : 1) * height_of(normal(c, 0))), c);
      std::pair<long, int>& best = anchors.try_emplace(states[c].sheet, own).first->second;
      best = std::max(best, own);
    }
    std::map<std::array<int, 2>, std::vector<AtCorner>> corners;
    for (int c = 0; c < count(states); ++c)
      for (int e = 0; e < n_edges(c); ++e) {
        const State& state = states[c];
        const int corner = edge(c, e)[2];
        const int next = (e + 1) % n_edges(c);
        corners[{node(c, corner), state.sheet}].push_back(
            {c,
             (state.mirrored ? -1 : 1) * normal(c, corner),
             {node(c, edge(c, e)[1]), node(c, edge(c, next)[1])},
             {state.links[e].cell, state.links[next].cell},
             c == anchors.at(state.sheet).second,
             state.links[e].at_branch || state.links[next].at_branch});
      }
    bool any = false;
    for (const auto& [place, cells] : corners) {
      const std::vector<char> strays = strays_at(cells);
      for (int k = 0; k < count(cells); ++k)
        if (strays[k] != 0) {
          states[cells[k].cell].group |= 1;
          any = true;
        }
    }
    return any;
  }

  const CellMesh& surface_;
};

/// Of two shifts that are as long but for rounding, the same in either order.
Vec3 longer(const Vec3& a, const Vec3& b) {
  if (std::abs(a.norm() - b.norm()) < 1e-6 * a.norm())
    return height_of(a) > height_of(b) ? a : b;
  return a.norm() > b.norm() ? a : b;
}

} // namespace

Sheets sheets(CellMesh surface) {
  const std::vector<SheetSearch::State> states = SheetSearch(surface).states;
  std::vector<int> regions;
  for (int c = 0; c < count(states); ++c) {
    Cell& cell = surface.cells[c];
    if (states[c].sheet == c)
      regions.push_back(cell.region);
    cell.region = states[c].sheet == c ? count(regions) - 1 : surface.cells[states[c].sheet].region;
    if (states[c].mirrored)
      cell.mirror();
  }
  return {std::move(surface), std::move(regions)};
}

void curve_edges(CellMesh& surface) {
  const CellMesh facing = sheets(surface).cells;
  const CellMesh apart = geometry::torn(facing);
  const Points normals = geometry::node_normals(apart);
  Points shifts(surface.nodes.size(), Vec3::Zero());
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
  for (int node = 0; node < count(shifts); ++node)
    surface.nodes[node] += shifts[node];
  geometry::fill_in_middles(surface);
}

} // namespace lenz::mesh
