#include "solid_pictures.h"

#include "lenz/geometry/mesh_shape.h"

namespace lenz::output {
namespace {

int add_mesh(Piece& piece, const geometry::Block& block, const Communicator& comm) {
  const geometry::CellMesh all = block.mesh->tetrahedra();
  const Range own = comm.local_range(count(all.cells));
  const geometry::CellMesh mesh = geometry::placed(
      block, all.with({all.cells.begin() + own.begin, all.cells.begin() + own.end}));
  for (const geometry::Cell& cell : mesh.cells)
    std::transform(cell.nodes.begin(), cell.nodes.end(),
                   piece.curved_tetrahedra.emplace_back().begin(),
                   [&](int node) { return count(piece.points) + node; });
  piece.points.insert(piece.points.end(), mesh.nodes.begin(), mesh.nodes.end());
  return count(mesh.nodes);
}

} // namespace

int add_block(Piece& piece, const geometry::Block& block, double size, const Communicator& comm) {
  if (block.mesh)
    return add_mesh(piece, block, comm);
  Eigen::Array3i n = (block.lengths().array() / size).round().max(1).cast<int>();
  if (block.chart.cylindrical)
    n[1] = std::max(n[1], static_cast<int>(std::ceil(block.box.sizes()[1] / (pi / 24))));
  int longest = 0;
  n.maxCoeff(&longest);
  const Range owned = comm.local_range(n[longest]);
  if (owned.size() == 0)
    return 0;
  Eigen::Array3i offset = Eigen::Array3i::Zero();
  Eigen::Array3i mine = n;
  offset[longest] = owned.begin;
  mine[longest] = owned.size();

  piece.add_lattice(count(piece.points), mine);
  for (int k = 0; k <= mine[2]; ++k)
    for (int j = 0; j <= mine[1]; ++j)
      for (int i = 0; i <= mine[0]; ++i) {
        const Vec3 unit = (offset + Eigen::Array3i(i, j, k)).cast<double>() / n.cast<double>();
        piece.points.push_back(
            block.chart.position(block.box.min() + unit.cwiseProduct(block.box.sizes())));
      }
  return (mine + 1).prod();
}

void add_sphere(Piece& piece, const Vec3& center, double radius, const Communicator& comm) {
  const int n = add_block(
      piece, geometry::cuboid(Vec3::Zero(), Mat3::Identity(), Vec3::Constant(2)), 0.25, comm);
  for (auto point = piece.points.end() - n; point != piece.points.end(); ++point)
    *point = center + radius * point->lpNorm<Eigen::Infinity>() * point->normalized();
}

std::vector<model::PartPoint> add_parts(Piece& piece, const model::Structure& structure,
                                        const Communicator& comm) {
  std::vector<model::PartPoint> points;
  for (int p = 0; p < count(structure.parts); ++p) {
    add_block(piece, structure.parts[p].block, structure.bounds().sizes().maxCoeff() / 48, comm);
    while (points.size() < piece.points.size())
      points.push_back({p, piece.points[points.size()]});
  }
  return points;
}

} // namespace lenz::output
