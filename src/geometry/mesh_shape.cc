#include "lenz/geometry/mesh_shape.h"

#include "lenz/geometry/refinement.h"
#include "lenz/geometry/sheets.h"

#include <algorithm>

namespace lenz::geometry {
namespace {

CellMesh tetrahedra_of(const CellMesh& cells, const std::vector<double>& thicknesses) {
  if (thicknesses.empty())
    return cells.all_of(CellKind::tetrahedron) ? cells : simplices(cells);
  CellMesh walls;
  for (const Sheet& sheet : sheets(cells)) {
    const CellMesh triangles = simplices(sheet.mesh);
    walls.append(extruded(triangles, node_normals(triangles), thicknesses[sheet.region()], 1));
  }
  return walls;
}

CellMesh with_cells(const CellMesh& mesh, std::vector<Cell> cells) {
  CellMesh part{mesh.nodes, std::move(cells)};
  part.compact();
  return part;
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
  return with_cells(skin, folds);
}

} // namespace

MeshShape::MeshShape(CellMesh cells, std::vector<double> thicknesses)
    : cells_(std::move(cells)), thicknesses_(std::move(thicknesses)),
      inside_(tetrahedra_of(cells_, thicknesses_)),
      skin_(with_cells(tetrahedra(), boundary(tetrahedra()))), edges_(folds_of(skin_.mesh())),
      volume_(tetrahedra().measure()),
      thickness_(is_surface() ? *std::min_element(thicknesses_.begin(), thicknesses_.end())
                              : 2 * volume_ / skin_.mesh().measure()) {}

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

} // namespace lenz::geometry
