#pragma once

#include "lenz/geometry/cell_mesh.h"
#include "mesh_file.h"

namespace lenz::input {

/// Some elements of a file as quadratic cells.
class MeshCells {
public:
  /// The elements are of one dimension; `regions` has an entry for each of the file's. Cells that
  /// stand twice count once, those that are inside out are turned, and curved edges that tangle a
  /// cell are straightened. Throws an InputError for a cell that is flat or not supported.
  MeshCells(const MeshFile& file, const std::vector<int>& elements, const std::vector<int>& regions,
            double unit);

  const geometry::CellMesh& mesh() const { return mesh_; }
  /// The nodes of the cells that lie on a group.
  std::vector<bool> nodes_on(const MeshFile& file, const MeshFile::Group& group) const;

private:
  geometry::CellMesh mesh_;
  std::vector<int> file_nodes_; ///< the index in the file of each node that is a corner
};

} // namespace lenz::input
