#pragma once

#include "lenz/geometry/refinement.h"

/// Meshes of which each rank holds a share of the cells, with named nodes. A share may be empty.
/// All of this is collective.
namespace lenz::mesh {

/// Deals the cells out again, in even shares with little surface between them. Within a share,
/// neighbours in the list are neighbours in space.
geometry::CellMesh balanced(geometry::CellMesh own, const Team& team);

/// The cells of each rank in turn, on all of them.
geometry::CellMesh gathered(const geometry::CellMesh& own, const Team& team);
/// The same on rank 0 alone.
geometry::CellMesh collected(const geometry::CellMesh& own, const Team& team);

/// The facets that belong to one cell only among all shares, on all ranks. They face outwards.
geometry::CellMesh outer_faces(const geometry::CellMesh& own, const Team& team);

geometry::Seam seam_of(const geometry::CellMesh& own, const Team& team);

/// The mean unit normal at each node of a sheet's share.
Points node_normals(const geometry::CellMesh& own, const Team& team);

} // namespace lenz::mesh
