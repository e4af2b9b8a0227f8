#include "lenz/geometry/walls.h"

#include "lenz/geometry/refinement.h"

#include <algorithm>

namespace lenz::geometry {
namespace {

/// The nodes of a wall's layers, one level after the other.
CellMesh levels_of(const Wall& wall, int n_layers) {
  const CellMesh& middle = wall.triangles;
  CellMesh levels;
  levels.nodes.reserve((2 * n_layers + 1) * middle.nodes.size());
  for (int level = 0; level <= 2 * n_layers; ++level)
    for (int node = 0; node < count(middle.nodes); ++node)
      levels.nodes.emplace_back(middle.nodes[node] +
                                (level - n_layers) / (2.0 * n_layers) * wall.fibres[node]);
  return levels;
}

} // namespace

Vec3 normal_at(const CellMesh& mesh, const Cell& cell, int node) {
  return mesh.at(cell, cell.reference().nodes[node]).area().normalized();
}

// The weights at corners are those of N. Max (1999), which are exact on a sphere.
Points node_normals(const CellMesh& surface) {
  Points normals(surface.nodes.size(), Vec3::Zero());
  for (const Cell& cell : surface.cells) {
    const auto& edges = cell.reference().facets;
    std::vector<double> weights(cell.nodes.size(), 1);
    const auto side = [&](int e) -> Vec3 {
      const std::vector<int>& ends = edges[e % count(edges)].nodes;
      const Vec3 span = surface.nodes[cell.nodes[ends[2]]] - surface.nodes[cell.nodes[ends[0]]];
      return span / span.squaredNorm();
    };
    for (int e = 0; e < count(edges); ++e)
      weights[edges[e].nodes[2]] = std::max(side(e).cross(side(e + 1)).norm(), 1e-9);
    for (int k = 0; k < count(cell.nodes); ++k)
      normals[cell.nodes[k]] += weights[k] * normal_at(surface, cell, k);
  }
  for (Vec3& normal : normals)
    normal.normalize();
  return normals;
}

CellMesh torn(const CellMesh& mesh) {
  CellMesh apart{{}, mesh.cells};
  std::unordered_map<std::int64_t, int> numbers;
  for (Cell& cell : apart.cells)
    for (int& node : cell.nodes) {
      const auto [entry, is_new] =
          numbers.try_emplace(std::int64_t{cell.region} << 32 | node, count(apart.nodes));
      if (is_new)
        apart.nodes.push_back(mesh.nodes[node]);
      node = entry->second;
    }
  return apart;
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

Wall::Wall(CellMesh middle, const std::function<double(int region)>& thickness)
    : triangles(std::move(middle)), fibres(triangles.nodes.size()) {
  const Points normals = node_normals(triangles);
  for (const Cell& cell : triangles.cells)
    for (const int node : cell.nodes)
      fibres[node] = thickness(cell.region) * normals[node];
}

CellMesh Wall::tetrahedra(int n_layers) const {
  const int n = count(triangles.nodes);
  CellMesh prisms = levels_of(*this, n_layers);
  for (int t = 0; t < count(triangles.cells); ++t)
    for (int layer = 0; layer < n_layers; ++layer) {
      Cell& prism = prisms.cells.emplace_back(Cell{CellKind::prism, t, {}});
      for (int k = 0; k < 18; ++k)
        prism.nodes.push_back((2 * layer + k / 6) * n + triangles.cells[t].nodes[k % 6]);
    }
  return simplices(prisms);
}

CellMesh Wall::boundary() const {
  const int n = count(triangles.nodes);
  CellMesh boundary = levels_of(*this, 1);
  for (const Cell& triangle : triangles.cells) {
    boundary.cells.emplace_back(Cell{triangle.kind, 0, triangle.nodes}).mirror();
    for (int& node : boundary.cells.emplace_back(Cell{triangle.kind, 0, triangle.nodes}).nodes)
      node += 2 * n;
  }
  for (const Cell& edge : boundary_facets(triangles)) {
    const auto [a, m, b] = std::tuple(edge.nodes[0], edge.nodes[1], edge.nodes[2]);
    boundary.cells.push_back({CellKind::triangle, 0, {a, b, b + 2 * n, m, b + n, m + n}});
    boundary.cells.push_back(
        {CellKind::triangle, 0, {a, b + 2 * n, a + 2 * n, m + n, m + 2 * n, a + n}});
  }
  boundary.compact();
  return boundary;
}

} // namespace lenz::geometry
