#include "lenz/mesh/shapes.h"

#include "lenz/mesh/mesh_shares.h"
#include "lenz/mesh/post.h"
#include "lenz/mesh/sheets.h"

namespace lenz::mesh {
namespace {

using geometry::Cell;
using geometry::CellMesh;

/// For each cell, the lowest name of the cells that it hangs together with.
std::vector<Name> piece_names(const CellMesh& own, const Communicator& comm) {
  std::vector<Name> names;
  std::vector<std::vector<Name>> corners;
  for (const Cell& cell : own.cells) {
    names.push_back(own.name(cell));
    std::vector<Name>& list = corners.emplace_back();
    for (const int corner : cell.reference().corners)
      list.push_back(own.names[cell.nodes[corner]]);
  }
  return lowest_linked(std::move(names), corners, comm);
}

/// The pieces of a surface whose cells' values have a positive sum.
int count_pieces(const CellMesh& own, const std::function<double(const Cell&)>& value,
                 const Communicator& comm) {
  const std::vector<Name> pieces = piece_names(own, comm);
  std::vector<double> sums(own.cells.size());
  std::transform(own.cells.begin(), own.cells.end(), sums.begin(), value);
  sums = combined_by_name(pieces, sums, std::plus<>(), comm);
  int n = 0;
  for (int c = 0; c < count(sums); ++c)
    n += pieces[c] == own.name(own.cells[c]) && sums[c] > 0 ? 1 : 0;
  return static_cast<int>(comm.sum(n));
}

/// The two triangles at an edge run along it in opposite senses, and one of them gives it.
CellMesh folds_of(const CellMesh& boundary, const Communicator& comm) {
  // The sum of the normals, and their number.
  std::vector<Eigen::Vector4f> sums(boundary.nodes.size(), Eigen::Vector4f::Zero());
  for (const Cell& triangle : boundary.cells)
    for (int k = 3; k < 6; ++k)
      sums[triangle.nodes[k]] +=
          geometry::normal_at(boundary, triangle, k).homogeneous().cast<float>();
  sums = combined_by_name(boundary.names, sums, std::plus<>(), comm);
  std::vector<Cell> folds;
  for (const Cell& triangle : boundary.cells)
    for (int e = 0; e < 3; ++e)
      if (sums[triangle.nodes[3 + e]].hnormalized().squaredNorm() <
              (1 + geometry::smooth_cosine) / 2 &&
          boundary.names[triangle.nodes[e]] < boundary.names[triangle.nodes[(e + 1) % 3]])
        folds.push_back(triangle.facet(e));
  return boundary.with(std::move(folds));
}

} // namespace

Shape solid_shape(CellMesh own, const Communicator& comm) {
  geometry::MeshShape::Share share;
  share.boundary = balanced(geometry::simplices(own.with(outer_facets(own, comm))), comm);
  share.edges = folds_of(share.boundary, comm);
  // Each piece has one outer boundary. That of a cavity encloses a negative volume.
  const Vec3 apex = geometry::merged(share.boundary.bounds(), comm).center();
  const auto volume = [&](const Cell& triangle) {
    return geometry::cone_moments(share.boundary, triangle, apex).volume;
  };
  share.n_pieces = count_pieces(share.boundary, volume, comm);
  share.cells = std::move(own);
  return std::make_shared<geometry::MeshShape>(std::move(share), comm);
}

Shape wall_shape(CellMesh own, const std::vector<double>& thicknesses, const Communicator& comm) {
  geometry::MeshShape::Share share;
  share.n_pieces = count_pieces(
      own, [](const Cell& /*cell*/) { return 1; }, comm);
  Sheets found = sheets(std::move(own), comm);
  share.cells = std::move(found.own);
  for (const int region : found.regions)
    share.thicknesses.push_back(thicknesses[region]);
  share.walls = wall_around(
      geometry::torn(geometry::simplices(share.cells)),
      [&](int sheet) { return share.thicknesses[sheet]; }, comm);
  share.boundary = boundary_of(share.walls, comm);
  share.edges = folds_of(share.boundary, comm);
  return std::make_shared<geometry::MeshShape>(std::move(share), comm);
}

Shape inverted(const geometry::MeshShape& solid) {
  CellMesh own = solid.cells();
  for (Vec3& node : own.nodes)
    node = -node;
  for (Cell& cell : own.cells)
    cell.mirror();
  return solid_shape(std::move(own), solid.comm());
}

} // namespace lenz::mesh
