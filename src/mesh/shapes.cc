#include "lenz/mesh/shapes.h"

#include "lenz/mesh/sheets.h"

namespace lenz::mesh {

Shape solid_shape(geometry::CellMesh cells) {
  return std::make_shared<geometry::MeshShape>(std::move(cells));
}

Shape wall_shape(geometry::CellMesh surface, const std::vector<double>& thicknesses) {
  Sheets found = sheets(std::move(surface));
  std::vector<double> of_sheets(found.regions.size());
  for (int s = 0; s < count(of_sheets); ++s)
    of_sheets[s] = thicknesses[found.regions[s]];
  return std::make_shared<geometry::MeshShape>(std::move(found.cells), std::move(of_sheets));
}

Shape inverted(const geometry::MeshShape& solid) {
  geometry::CellMesh mesh = solid.cells();
  for (Vec3& node : mesh.nodes)
    node = -node;
  for (geometry::Cell& cell : mesh.cells)
    cell.mirror();
  return solid_shape(std::move(mesh));
}

} // namespace lenz::mesh
