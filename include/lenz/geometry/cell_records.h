#pragma once

#include "lenz/geometry/cell_mesh.h"

namespace lenz::geometry {

/// Cells as plain bytes, to be sent to other ranks. A cell is a record of its kind and region, and
/// then one for each node.
struct CellRecord {
  Name name;
  Vec3 position;
};

void pack(const CellMesh& mesh, int cell, std::vector<CellRecord>& records);
/// How many all cells take.
std::size_t n_records(const CellMesh& mesh);
/// Nodes of the same name become one.
CellMesh unpack(const std::vector<CellRecord>& records);
/// The same for several lists, which it uses up.
CellMesh unpack(std::vector<std::vector<CellRecord>> lists);

/// The cells of each rank in turn, on all of them. Collective.
CellMesh gathered(const CellMesh& own, const Communicator& comm);
/// The same on rank 0 alone.
CellMesh collected(const CellMesh& own, const Communicator& comm);

} // namespace lenz::geometry
