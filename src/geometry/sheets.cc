#include "lenz/geometry/sheets.h"

#include "lenz/geometry/refinement.h"

#include <algorithm>

namespace lenz::geometry {
namespace {

Vec3 normal_at(const CellMesh& mesh, const Cell& cell, int node) {
  return mesh.at(cell, cell.reference().nodes[node]).area().normalized();
}

/// Grows one sheet after the other, across edges.
class SheetGrowth {
public:
  explicit SheetGrowth(const CellMesh& surface)
      : surface_(surface), at_edge_(surface.nodes.size()), taken_(surface.cells.size(), false) {
    for (int c = 0; c < count(surface.cells); ++c)
      for (const ReferenceCell::Facet& edge : surface.cells[c].reference().facets)
        at_edge_[surface.cells[c].nodes[edge.nodes[1]]].push_back(c);
  }

  bool taken(int cell) const { return taken_[cell]; }

  Sheet grow(int seed) {
    cells_.clear();
    nodes_.clear();
    take(seed, surface_.cells[seed]);
    for (int next = 0; next < count(cells_); ++next)
      for (int e = 0; e < count(cells_[next].reference().facets); ++e)
        cross(cells_[next].facet(e));
    Sheet sheet{{{}, cells_}, {}};
    for (Cell& cell : sheet.mesh.cells)
      for (int& node : cell.nodes) {
        int& number = nodes_.at(node).number;
        if (number < 0) {
          number = count(sheet.origins);
          sheet.origins.push_back(node);
          sheet.mesh.nodes.push_back(surface_.nodes[node]);
        }
        node = number;
      }
    return sheet;
  }

private:
  struct Node {
    Vec3 normal; ///< of the first cell there
    int n_cells = 0;
    int number = -1;
  };

  void take(int index, const Cell& cell) {
    taken_[index] = true;
    cells_.push_back(cell);
    for (int k = 0; k < count(cell.nodes); ++k)
      ++nodes_.try_emplace(cell.nodes[k], Node{normal_at(surface_, cell, k)}).first->second.n_cells;
  }

  /// Whether a cell agrees with the sheet wherever they meet.
  bool fits(const Cell& cell) const {
    for (int k = 0; k < count(cell.nodes); ++k) {
      const auto known = nodes_.find(cell.nodes[k]);
      if (known == nodes_.end())
        continue;
      const double cosine = known->second.normal.dot(normal_at(surface_, cell, k));
      const auto [a, b] = cell.reference().between[k].front();
      if (a == b ? cosine < 0.6 : cosine < smooth_cosine || known->second.n_cells > 1)
        return false;
    }
    return true;
  }

  void cross(const Cell& edge) {
    for (const int c : at_edge_[edge.nodes[1]]) {
      Cell cell = surface_.cells[c];
      if (taken_[c] || cell.region != edge.region)
        continue;
      // Neighbours that face alike run through their common edge in opposite senses.
      for (int e = 0; e < count(cell.reference().facets); ++e)
        if (surface_.cells[c].facet(e).nodes == edge.nodes)
          cell.mirror();
      if (fits(cell))
        take(c, cell);
    }
  }

  const CellMesh& surface_;
  std::vector<std::vector<int>> at_edge_;
  std::vector<bool> taken_;
  std::vector<Cell> cells_;
  std::unordered_map<int, Node> nodes_;
};

} // namespace

std::vector<Sheet> sheets(const CellMesh& surface) {
  SheetGrowth growth(surface);
  std::vector<Sheet> all;
  for (int c = 0; c < count(surface.cells); ++c)
    if (!growth.taken(c))
      all.push_back(growth.grow(c));
  return all;
}

// The weights at corners are those of N. Max (1999), which are exact on a sphere.
Points normal_sums(const CellMesh& sheet) {
  Points normals(sheet.nodes.size(), Vec3::Zero());
  for (const Cell& cell : sheet.cells) {
    const auto& edges = cell.reference().facets;
    std::vector<double> weights(cell.nodes.size(), 1);
    const auto side = [&](int e) -> Vec3 {
      const std::vector<int>& ends = edges[e % count(edges)].nodes;
      const Vec3 span = sheet.nodes[cell.nodes[ends[2]]] - sheet.nodes[cell.nodes[ends[0]]];
      return span / span.squaredNorm();
    };
    for (int e = 0; e < count(edges); ++e)
      weights[edges[e].nodes[2]] = std::max(side(e).cross(side(e + 1)).norm(), 1e-9);
    for (int k = 0; k < count(cell.nodes); ++k)
      normals[cell.nodes[k]] += weights[k] * normal_at(sheet, cell, k);
  }
  return normals;
}

Points unit_vectors(Points vectors) {
  for (Vec3& vector : vectors)
    vector.normalize();
  return vectors;
}

void curve_edges(CellMesh& surface) {
  Points shifts(surface.nodes.size(), Vec3::Zero());
  for (const Sheet& sheet : sheets(surface)) {
    const Points normals = node_normals(sheet.mesh);
    for (const Cell& cell : sheet.mesh.cells)
      for (int e = 0; e < count(cell.reference().facets); ++e) {
        const std::vector<int> edge = cell.facet(e).nodes;
        const Vec3 chord = sheet.mesh.nodes[edge[2]] - sheet.mesh.nodes[edge[0]];
        // Each end gives the rise of an arc. Taking the lesser keeps a flat cell beside a bend
        // flat.
        const double first = -chord.dot(normals[edge[0]]) / 4;
        const double last = chord.dot(normals[edge[2]]) / 4;
        const double rise = std::clamp(0.0, std::min(first, last), std::max(first, last));
        Vec3& shift = shifts[sheet.origins[edge[1]]];
        if (std::abs(rise) > shift.norm())
          shift = rise * (normals[edge[0]] + normals[edge[2]]).normalized();
      }
  }
  for (int node = 0; node < count(shifts); ++node)
    surface.nodes[node] += shifts[node];
  fill_in_middles(surface);
}

// The values there of the serendipity elements.
void fill_in_middles(CellMesh& mesh) {
  for (const Cell& cell : mesh.cells) {
    const ReferenceCell& reference = cell.reference();
    const auto corner = [&](int k) { return reference.nodes[reference.corners[k]]; };
    for (int k = 0; k < count(cell.nodes); ++k) {
      const auto& diagonals = reference.between[k];
      if (diagonals.size() == 1)
        continue;
      Vec3 sum = Vec3::Zero();
      for (int i = 0; i < 2 * count(diagonals); ++i) {
        const int a = diagonals[i / 2][i % 2];
        sum -= mesh.nodes[cell.nodes[reference.corners[a]]] / 4;
        for (int j = 0; j < i; ++j)
          if (const int edge = reference.node_at((corner(a) + corner(diagonals[j / 2][j % 2])) / 2);
              reference.between[edge].size() == 1)
            sum += mesh.nodes[cell.nodes[edge]] / count(diagonals);
      }
      mesh.nodes[cell.nodes[k]] = sum;
    }
  }
}

CellMesh extruded(const CellMesh& triangles, const Points& normals, double thickness,
                  int n_layers) {
  const int n = count(triangles.nodes);
  CellMesh prisms;
  for (int level = 0; level <= 2 * n_layers; ++level)
    for (int node = 0; node < n; ++node) {
      prisms.nodes.emplace_back(triangles.nodes[node] +
                                thickness * (level - n_layers) / (2 * n_layers) * normals[node]);
      if (!triangles.names.empty())
        prisms.names.push_back(joint_name(triangles.names[node], level));
    }
  for (int t = 0; t < count(triangles.cells); ++t)
    for (int layer = 0; layer < n_layers; ++layer) {
      Cell& prism = prisms.cells.emplace_back(Cell{CellKind::prism, t, {}});
      for (int k = 0; k < 18; ++k)
        prism.nodes.push_back((2 * layer + k / 6) * n + triangles.cells[t].nodes[k % 6]);
    }
  return simplices(prisms);
}

} // namespace lenz::geometry
