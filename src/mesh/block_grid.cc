#include "lenz/mesh/block_grid.h"

#include <algorithm>

namespace lenz::mesh {

BlockGrid::BlockGrid(std::vector<geometry::Block> blocks, std::array<Lines, 3> lines)
    : blocks_(std::move(blocks)), lines_(std::move(lines)) {
  for (const geometry::Block& block : blocks_) {
    closed_ |= block.closed();
    Extent extent;
    for (int d = 0; d < 3; ++d) {
      extent.first[d] = nearest_line(lines_[d], block.box.min()[d]);
      extent.size[d] = nearest_line(lines_[d], block.box.max()[d]) - extent.first[d];
    }
    std::stable_sort(extent.order.begin(), extent.order.end(),
                     [&](int a, int b) { return extent.size[a] < extent.size[b]; });
    int stride = 1;
    for (const int d : extent.order) {
      extent.stride[d] = stride;
      stride *= extent.size[d];
    }
    extents_.push_back(extent);
    first_cell_.push_back(first_cell_.back() + stride);
  }
}

BlockGrid::Cell BlockGrid::cell(int number) const {
  int block = 0;
  while (number >= first_cell_[block + 1])
    ++block;
  const Extent& extent = extents_[block];
  Index3 index = extent.first;
  for (int d = 0; d < 3; ++d)
    index[d] += (number - first_cell_[block]) / extent.stride[d] % extent.size[d];
  return {block, index};
}

std::array<int, 3> BlockGrid::separation_order(int block, int last) const {
  const auto [shortest, middle, longest] = order(block);
  if (last == longest)
    return {middle, shortest, last};
  return {last == middle ? shortest : middle, longest, last};
}

int BlockGrid::number(Index3 index) const {
  if (const int n = count(lines_[1]) - 1; closed_)
    index[1] = (index[1] + n) % n;
  for (int block = 0; block < count(extents_); ++block) {
    const Index3 offset = index - extents_[block].first;
    if ((offset >= 0).all() && (offset < extents_[block].size).all())
      return first_cell_[block] + (offset * extents_[block].stride).sum();
  }
  return -1;
}

geometry::Box BlockGrid::box(const Index3& index) const {
  geometry::Box box;
  for (int d = 0; d < 3; ++d) {
    box.min()[d] = lines_[d][index[d]];
    box.max()[d] = lines_[d][index[d] + 1];
  }
  return box;
}

BlockGrid BlockGrid::bisected(const std::array<std::vector<bool>, 3>& flags) const {
  std::array<Lines, 3> finer;
  for (int d = 0; d < 3; ++d) {
    finer[d].push_back(lines_[d].front());
    for (int i = 0; i + 1 < count(lines_[d]); ++i) {
      if (flags[d][i])
        finer[d].push_back((lines_[d][i] + lines_[d][i + 1]) / 2);
      finer[d].push_back(lines_[d][i + 1]);
    }
  }
  return {blocks_, finer};
}

} // namespace lenz::mesh
