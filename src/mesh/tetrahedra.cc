#include "lenz/mesh/tetrahedra.h"

#include "lenz/geometry/cell_mesh.h"

#include <Eigen/LU>

#include <algorithm>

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

void number_as_met(Cells& cells) {
  std::vector<int> numbers;
  int next = 0;
  for (Tetrahedron& cell : cells)
    for (int& node : cell.nodes) {
      if (node >= count(numbers))
        numbers.resize(2 * node + 1, -1);
      if (numbers[node] < 0)
        numbers[node] = next++;
      node = numbers[node];
    }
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

Tetrahedra distribute(std::vector<Tetrahedron> cells, const Team& team) {
  cells = in_spatial_order(cells);
  number_as_met(cells);
  Tetrahedra mesh{{team}, team.scatter(cells)};

  int end = 0;
  for (const Tetrahedron& cell : mesh.cells)
    end = std::max(end, 1 + *std::max_element(cell.nodes.begin(), cell.nodes.end()));
  const std::vector<int> ends = team.gather(std::vector<int>{end});
  const int begin = team.rank() == 0 ? 0 : *std::max_element(&ends[0], &ends[team.rank()]);
  mesh.layout.owned = {begin, std::max(begin, end)};
  mesh.layout.n_nodes = *std::max_element(ends.begin(), ends.end());
  return mesh;
}

} // namespace lenz::mesh
