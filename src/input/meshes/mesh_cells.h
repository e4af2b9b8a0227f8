#pragma once

#include "mesh_file.h"

namespace lenz::input {

/// Some elements of a file as quadratic cells. Each rank holds a share, in the file's order.
/// Nodes are named by counting them as the cells meet them. All members but two are collective.
class MeshCells {
public:
  /// The elements are of one dimension, and each has a region. Cells that stand twice count once,
  /// collapsed ones become simpler cells, those that are inside out are turned, and curved edges
  /// that tangle a cell are straightened.
  /// Throws an InputError for a cell that is flat or not supported.
  MeshCells(const MeshFile& file, const std::vector<int>& elements, const std::vector<int>& regions,
            double unit);

  const geometry::CellMesh& own() const { return mesh_; }
  /// The line of the first element that has the corners of an earlier one.
  std::optional<int> repeat_line() const { return repeat_line_; }
  /// A compact share of a surface. If all its edges were straight, they are bent to it.
  geometry::CellMesh surface() const;
  /// Of this rank's nodes, those that lie on a group.
  std::vector<geometry::Name> nodes_on(const MeshFile& file, const MeshFile::Group& group) const;

private:
  Communicator comm_;
  geometry::CellMesh mesh_;
  std::vector<geometry::Name> file_names_; ///< of each node that is a corner
  bool linear_ = true;
  std::optional<int> repeat_line_;
};

} // namespace lenz::input
