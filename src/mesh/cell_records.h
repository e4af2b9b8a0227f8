#pragma once

#include "lenz/geometry/cell_mesh.h"

namespace lenz::mesh {

/// Cells as plain bytes, to be sent to other ranks. A cell is a record of its kind and region, and
/// then one for each node.
struct CellRecord {
  geometry::Name name;
  Vec3 position;
};

void pack(const geometry::CellMesh& mesh, int cell, std::vector<CellRecord>& records);
/// Nodes of the same name become one.
geometry::CellMesh unpack(const std::vector<CellRecord>& records);
/// The same for several lists, which it uses up.
geometry::CellMesh unpack(std::vector<std::vector<CellRecord>> lists);

} // namespace lenz::mesh
