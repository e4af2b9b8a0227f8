#pragma once

#include "lenz/geometry/refinement.h"

/// Meshes of which each rank holds a share of the cells, with named nodes. A share may be empty.
/// All but the first are collective.
namespace lenz::mesh {

/// Some consecutive cells of a mesh that every rank has.
geometry::CellMesh share_of(const geometry::CellMesh& whole, const Team& team);

/// Deals the cells out again, in even shares with little surface between them. Within a share,
/// neighbours in the list are neighbours in space.
geometry::CellMesh balanced(geometry::CellMesh own, const Team& team);

/// Some cells of each rank, on all of them.
geometry::CellMesh gathered(const geometry::CellMesh& own, const std::vector<int>& cells,
                            const Team& team);

geometry::Seam seam_of(const geometry::CellMesh& own, const Team& team);

/// The mean unit normal at each node of a sheet's share.
Points node_normals(const geometry::CellMesh& own, const Team& team);

} // namespace lenz::mesh
