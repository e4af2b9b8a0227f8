#include "lenz/geometry/mesh_shape.h"

#include "lenz/geometry/refinement.h"

#include <algorithm>
#include <map>
#include <set>

namespace lenz::geometry {
namespace {

/// The same triangles in the same order, whichever rank each face came from.
CellMesh ordered_triangles(const CellMesh& faces) {
  const CellMesh triangles = simplices(faces);
  std::vector<std::pair<std::array<Name, 3>, int>> keys;
  for (const Cell& cell : triangles.cells) {
    std::array<Name, 3> names{};
    for (int k = 0; k < 3; ++k)
      names[k] = triangles.name(cell.nodes[k]);
    std::sort(names.begin(), names.end(), std::greater<>());
    keys.emplace_back(names, count(keys));
  }
  std::sort(keys.begin(), keys.end());
  std::vector<int> order(keys.size());
  std::transform(keys.begin(), keys.end(), order.begin(), [](auto& key) { return key.second; });
  CellMesh skin = triangles.only(order);
  skin.names = {};
  return skin;
}

/// The two sides of a wall, and its rim.
CellMesh wall_skin(const CellMesh& triangles, const Points& normals, double thickness) {
  const int n = count(triangles.nodes);
  const std::vector<Cell> rim = boundary(triangles);
  CellMesh skin;
  skin.nodes.reserve(3 * triangles.nodes.size());
  for (int level = -1; level <= 1; ++level)
    for (int node = 0; node < n; ++node)
      skin.nodes.emplace_back(triangles.nodes[node] + level * thickness / 2 * normals[node]);
  for (const Cell& triangle : triangles.cells) {
    skin.cells.emplace_back(Cell{triangle.kind, 0, triangle.nodes}).mirror();
    for (int& node : skin.cells.emplace_back(Cell{triangle.kind, 0, triangle.nodes}).nodes)
      node += 2 * n;
  }
  for (const Cell& edge : rim) {
    const auto [a, m, b] = std::tuple(edge.nodes[0], edge.nodes[1], edge.nodes[2]);
    skin.cells.push_back({CellKind::triangle, 0, {a, b, b + 2 * n, m, b + n, m + n}});
    skin.cells.push_back(
        {CellKind::triangle, 0, {a, b + 2 * n, a + 2 * n, m + n, m + 2 * n, a + n}});
  }
  skin.compact();
  return skin;
}

CellMesh sheet_by_sheet(const CellMesh& surface, const std::vector<Sheet>& sheets, int n_regions) {
  CellMesh facing{surface.nodes, {}};
  for (int s = 0; s < count(sheets); ++s)
    for (Cell cell : sheets[s].mesh.cells) {
      cell.region += n_regions * s;
      for (int& node : cell.nodes)
        node = sheets[s].origins[node];
      facing.cells.push_back(std::move(cell));
    }
  return facing;
}

int count_components(const CellMesh& mesh) {
  const std::vector<int> lowest = components(mesh);
  return count(std::set(lowest.begin(), lowest.end()));
}

/// Of the cone from an apex to a triangle, which counts as negative if it faces the apex.
Moments cone(const CellMesh& skin, const Cell& triangle, const Vec3& apex) {
  const ReferenceCell& rule = triangle.reference();
  Moments sum;
  for (int q = 0; q < count(rule.points); ++q) {
    const CellPoint here = skin.at(triangle, rule.points[q]);
    const Vec3 r = here.position - apex;
    const double flux = rule.weights[q] * r.dot(here.area());
    sum += {flux / 3, flux / 4 * r, -flux / 5 * cross_matrix(r) * cross_matrix(r)};
  }
  return sum;
}

/// Each piece has one outer skin. That of a cavity encloses a negative volume.
int count_pieces(const CellMesh& skin) {
  const std::vector<int> lowest = components(skin);
  std::map<int, double> volumes;
  for (const Cell& triangle : skin.cells) {
    const int node = lowest[triangle.nodes[0]];
    volumes[node] += cone(skin, triangle, skin.nodes[node]).volume;
  }
  const auto outer = [](const auto& entry) { return entry.second > 0; };
  return static_cast<int>(std::count_if(volumes.begin(), volumes.end(), outer));
}

CellMesh folds_of(const CellMesh& skin) {
  Points normals(skin.nodes.size(), Vec3::Zero());
  std::vector<Cell> folds;
  for (const Cell& triangle : skin.cells)
    for (int e = 0; e < 3; ++e) {
      const Vec3 normal = skin.at(triangle, triangle.reference().nodes[3 + e]).area().normalized();
      Vec3& other = normals[triangle.nodes[3 + e]];
      if (!other.isZero(0) && other.dot(normal) < smooth_cosine)
        folds.push_back(triangle.facet(e));
      other = normal;
    }
  return skin.with(folds);
}

} // namespace

CellMesh skin_of(const std::vector<Sheet>& sheets, const std::vector<double>& thicknesses) {
  CellMesh skin;
  for (const Sheet& sheet : sheets) {
    const CellMesh triangles = simplices(sheet.mesh);
    skin.append(wall_skin(triangles, node_normals(triangles), thicknesses[sheet.region()]));
  }
  return skin;
}

MeshShape::MeshShape(CellMesh own, const CellMesh& faces, const Team& team)
    : team_(team), cells_(std::move(own)),
      n_cells_(static_cast<int>(team.sum(count(cells_.cells)))),
      tetrahedral_(!team.any(!cells_.all_of(CellKind::tetrahedron))),
      skin_(ordered_triangles(faces)), edges_(folds_of(skin_.mesh())),
      n_pieces_(count_pieces(skin_.mesh())), volume_(moments(Vec3::Zero()).volume),
      thickness_(2 * volume_ / skin_.mesh().measure()) {}

MeshShape::MeshShape(const CellMesh& surface, std::vector<double> thicknesses, const Team& team)
    : team_(team), thicknesses_(std::move(thicknesses)), sheets_(geometry::sheets(surface)),
      cells_(sheet_by_sheet(surface, sheets_, count(thicknesses_))
                 .only(team.share(count(surface.cells)))),
      n_cells_(count(surface.cells)), skin_(skin_of(sheets_, thicknesses_)),
      edges_(folds_of(skin_.mesh())), n_pieces_(count_components(surface)),
      volume_(moments(Vec3::Zero()).volume),
      thickness_(*std::min_element(thicknesses_.begin(), thicknesses_.end())) {}

CellMesh MeshShape::tetrahedra() const {
  if (!is_surface())
    return tetrahedral_ ? cells_ : simplices(cells_);
  CellMesh walls;
  for (int s = 0; s < count(sheets_); ++s) {
    const CellMesh triangles = simplices(sheets_[s].mesh);
    const Points all_normals = node_normals(triangles);
    CellMesh own = triangles.only(team_.share(count(triangles.cells)));
    Points normals;
    for (Name& name : own.names) {
      normals.push_back(all_normals[name]);
      name = joint_name(name, s);
    }
    walls.append(extruded(own, normals, thicknesses_[sheets_[s].region()], 1));
  }
  return walls;
}

// The cones have their apex near the solid, since they cancel.
Moments MeshShape::moments(const Vec3& about) const {
  const Vec3 apex = skin_.bounds().center();
  Moments sum;
  for (const Cell& triangle : skin_.mesh().cells)
    sum += cone(skin_.mesh(), triangle, apex);
  const Mat3 shift = cross_matrix(apex - about);
  const Mat3 first = cross_matrix(sum.first);
  return {sum.volume, sum.first + sum.volume * (apex - about),
          sum.inertia - sum.volume * shift * shift - shift * first - first * shift};
}

std::array<Vec3, 2> MeshShape::wall_at(const Vec3& position) const {
  const CellTree::Hit hit = skin_.nearest(position);
  const CellMesh& skin = skin_.mesh();
  const Vec3 normal = skin.at(skin_.cell(hit), hit.coordinates).area().normalized();
  Vec3 point = position;
  if (hit.distance < 1e-3 * thickness_ || !contains(position)) {
    const Vec3 within = 0.999 * hit.coordinates + 0.001 * skin_.cell(hit).reference().center;
    point = skin.at(skin_.cell(hit), within).position - 1e-3 * thickness_ * normal;
  }
  std::array<Vec3, 2> ends{point - thickness_ * normal, point};
  double shortest = std::numeric_limits<double>::infinity();
  const auto try_along = [&](const Vec3& direction) {
    const double behind = skin_.exit_along(point, -direction);
    const double ahead = skin_.exit_along(point, direction);
    if (behind + ahead < 0.999 * shortest) {
      shortest = behind + ahead;
      ends = {point - behind * direction, point + ahead * direction};
    }
  };
  try_along(normal);
  // Near a wall's rim, the nearest face is not one of its two sides.
  if (shortest > 1.5 * thickness_) {
    for (int k = 0; k < 4; ++k) {
      const Vec3 aside = Eigen::AngleAxisd(k * pi / 4, normal) * normal.unitOrthogonal();
      if (const double way = skin_.exit_along(point, aside); way < shortest) {
        const CellTree::Hit side = skin_.nearest(point + way * aside);
        try_along(skin.at(skin_.cell(side), side.coordinates).area().normalized());
      }
    }
  }
  return ends;
}

MeshShape MeshShape::inverted() const {
  const auto through_origin = [](CellMesh mesh) {
    for (Vec3& node : mesh.nodes)
      node = -node;
    for (Cell& cell : mesh.cells)
      cell.mirror();
    return mesh;
  };
  return {through_origin(cells_), through_origin(skin_.mesh()), team_};
}

} // namespace lenz::geometry
