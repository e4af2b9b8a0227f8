#pragma once

#include "mesh_file.h"

namespace lenz::input {

/// Some elements of a file as quadratic cells, in the file's order.
class MeshCells {
public:
  /// The elements ascend and are of one dimension, and each has a region. Cells that stand twice
  /// count once, collapsed ones become simpler cells, those that are inside out are turned, and
  /// curved edges that tangle a cell are straightened.
  /// Throws an InputError for a cell that is flat or not supported.
  MeshCells(const MeshFile& file, const std::vector<int>& elements, const std::vector<int>& regions,
            double unit);

  const geometry::CellMesh& cells() const { return mesh_; }
  /// The line of the first element that has the corners of an earlier one.
  std::optional<int> repeat_line() const { return repeat_line_; }
  /// The cells of a surface. If all its edges were straight, they are bent to it.
  geometry::CellMesh surface() const;
  /// The nodes of the cells that lie on a group, ascending.
  std::vector<int> nodes_on(const MeshFile& file, const MeshFile::Group& group) const;

private:
  geometry::CellMesh mesh_;
  std::vector<int> file_nodes_; ///< the file's index of each node that is a corner
  bool linear_ = true;
  std::optional<int> repeat_line_;
};

} // namespace lenz::input
