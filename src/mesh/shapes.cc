#include "lenz/mesh/shapes.h"

#include "lenz/mesh/mesh_shares.h"
#include "lenz/mesh/post.h"
#include "lenz/mesh/sheets.h"

namespace lenz::mesh {
namespace {

using geometry::Cell;
using geometry::CellMesh;

/// For each cell, the lowest name of the cells that it hangs together with.
std::vector<Name> piece_names(const CellMesh& own, const Team& team) {
  std::vector<Name> names;
  std::vector<std::vector<Name>> corners;
  for (const Cell& cell : own.cells) {
    names.push_back(own.name(cell));
    std::vector<Name>& list = corners.emplace_back();
    for (const int corner : cell.reference().corners)
      list.push_back(own.names[cell.nodes[corner]]);
  }
  return lowest_linked(std::move(names), corners, team);
}

/// The pieces of a surface whose cells' values have a positive sum.
int count_pieces(const CellMesh& own, const std::function<double(const Cell&)>& value,
                 const Team& team) {
  const std::vector<Name> pieces = piece_names(own, team);
  std::vector<double> sums(own.cells.size());
  std::transform(own.cells.begin(), own.cells.end(), sums.begin(), value);
  sums = combined_by_name(pieces, sums, std::plus<>(), team);
  int n = 0;
  for (int c = 0; c < count(sums); ++c)
    n += pieces[c] == own.name(own.cells[c]) && sums[c] > 0 ? 1 : 0;
  return static_cast<int>(team.sum(n));
}

/// The two triangles at an edge run along it in opposite senses, and one of them gives it.
CellMesh folds_of(const CellMesh& skin, const Team& team) {
  // The sum of the normals, and their number.
  std::vector<Eigen::Vector4f> sums(skin.nodes.size(), Eigen::Vector4f::Zero());
  for (const Cell& triangle : skin.cells)
    for (int k = 3; k < 6; ++k)
      sums[triangle.nodes[k]] += geometry::normal_at(skin, triangle, k).homogeneous().cast<float>();
  sums = combined_by_name(skin.names, sums, std::plus<>(), team);
  std::vector<Cell> folds;
  for (const Cell& triangle : skin.cells)
    for (int e = 0; e < 3; ++e)
      if (sums[triangle.nodes[3 + e]].hnormalized().squaredNorm() <
              (1 + geometry::smooth_cosine) / 2 &&
          skin.names[triangle.nodes[e]] < skin.names[triangle.nodes[(e + 1) % 3]])
        folds.push_back(triangle.facet(e));
  return skin.with(std::move(folds));
}

} // namespace

Shape solid_shape(CellMesh own, const Team& team) {
  geometry::MeshShape::Share share;
  share.skin = balanced(geometry::simplices(own.with(outer_facets(own, team))), team);
  share.edges = folds_of(share.skin, team);
  // Each piece has one outer skin. That of a cavity encloses a negative volume.
  const Vec3 apex = geometry::merged(share.skin.bounds(), team).center();
  const auto volume = [&](const Cell& triangle) {
    return geometry::cone_moments(share.skin, triangle, apex).volume;
  };
  share.n_pieces = count_pieces(share.skin, volume, team);
  share.cells = std::move(own);
  return std::make_shared<geometry::MeshShape>(std::move(share), team);
}

Shape wall_shape(CellMesh own, const std::vector<double>& thicknesses, const Team& team) {
  geometry::MeshShape::Share share;
  share.n_pieces = count_pieces(
      own, [](const Cell& /*cell*/) { return 1; }, team);
  Sheets found = sheets(std::move(own), team);
  share.cells = std::move(found.own);
  for (const int region : found.regions)
    share.thicknesses.push_back(thicknesses[region]);
  share.walls = wall_around(
      geometry::torn(geometry::simplices(share.cells)),
      [&](int sheet) { return share.thicknesses[sheet]; }, team);
  share.skin = skin_of(share.walls, team);
  share.edges = folds_of(share.skin, team);
  return std::make_shared<geometry::MeshShape>(std::move(share), team);
}

Shape inverted(const geometry::MeshShape& solid) {
  CellMesh own = solid.cells();
  for (Vec3& node : own.nodes)
    node = -node;
  for (Cell& cell : own.cells)
    cell.mirror();
  return solid_shape(std::move(own), solid.team());
}

} // namespace lenz::mesh
