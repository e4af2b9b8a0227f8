#include "lenz/mesh/tetrahedra.h"

#include "lenz/mesh/numbering.h"

#include <Eigen/LU>

namespace lenz::mesh {
namespace {

using Cells = std::vector<Tetrahedron>;

/// A compact region for each rank.
std::vector<Cells> in_regions(const Cells& cells, const Communicator& comm) {
  Points sums;
  for (const Tetrahedron& cell : cells)
    sums.emplace_back(cell.positions.leftCols<4>().rowwise().sum());
  std::vector<Cells> regions(comm.size());
  int place = 0;
  for (const int c : geometry::spatial_order(sums))
    regions[comm.owner(count(cells), place++)].push_back(cells[c]);
  return regions;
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

Tetrahedra distribute(const std::vector<Tetrahedron>& cells, const Communicator& comm) {
  Cells own;
  for (Cells& region : comm.deliver(in_regions(cells, comm)))
    if (!region.empty())
      own = std::move(region);
  std::vector<Name> names;
  for (const Tetrahedron& cell : own)
    names.insert(names.end(), cell.nodes.begin(), cell.nodes.end());
  const Numbering numbering(names, comm);
  auto number = numbering.numbers().begin();
  for (Tetrahedron& cell : own)
    for (int& node : cell.nodes)
      node = *number++;
  return {numbering.layout(), std::move(own)};
}

} // namespace lenz::mesh
