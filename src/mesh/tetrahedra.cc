#include "lenz/mesh/tetrahedra.h"

#include "lenz/mesh/numbering.h"

#include <Eigen/LU>

namespace lenz::mesh {
namespace {

using Cells = std::vector<Tetrahedron>;

Cells in_spatial_order(const Cells& cells) {
  Points sums;
  for (const Tetrahedron& cell : cells)
    sums.emplace_back(cell.positions.leftCols<4>().rowwise().sum());
  Cells sorted;
  for (const int c : geometry::spatial_order(sums))
    sorted.push_back(cells[c]);
  return sorted;
}

} // namespace

Tetrahedron::PointVectors Tetrahedron::points() const {
  return positions.lazyProduct(reference_tetrahedron().values);
}

Tetrahedron::Sample Tetrahedron::sample(int point) const {
  const Nodes& slopes = reference_tetrahedron().gradients[point];
  const Mat3 transposed_jacobian = slopes.lazyProduct(positions.transpose());
  const Mat3 inverse = transposed_jacobian.inverse();
  return {transposed_jacobian.determinant() / (6 * n_points), inverse.lazyProduct(slopes)};
}

Tetrahedra distribute(const std::vector<Tetrahedron>& cells, const Team& team) {
  Cells own = team.scatter(in_spatial_order(cells));
  std::vector<Name> names;
  for (const Tetrahedron& cell : own)
    names.insert(names.end(), cell.nodes.begin(), cell.nodes.end());
  const Numbering numbering(names, team);
  auto number = numbering.numbers().begin();
  for (Tetrahedron& cell : own)
    for (int& node : cell.nodes)
      node = *number++;
  return {numbering.layout(), std::move(own)};
}

} // namespace lenz::mesh
