#pragma once

#include "lenz/geometry/refinement.h"
#include "lenz/geometry/walls.h"

/// Meshes of which each rank holds a share of the cells, with named nodes. A share may be empty.
/// All of this is collective.
namespace lenz::mesh {

/// Deals the cells out again, in even shares with little surface between them. Within a share,
/// neighbours in the list are neighbours in space.
geometry::CellMesh balanced(geometry::CellMesh own, const Communicator& comm);

/// Of this share's facets, those that belong to one cell only among all shares. They face outwards.
std::vector<geometry::Cell> outer_facets(const geometry::CellMesh& own, const Communicator& comm);

geometry::Seam seam_of(const geometry::CellMesh& own, const Communicator& comm);

/// The mean unit normal at each node, of a surface whose cells face alike where they meet.
Points node_normals(const geometry::CellMesh& own, const Communicator& comm);
/// The wall around such triangles. Regions of different thickness must share no node.
geometry::Wall wall_around(geometry::CellMesh own,
                           const std::function<double(int region)>& thickness,
                           const Communicator& comm);
geometry::CellMesh boundary_of(const geometry::Wall& own, const Communicator& comm);

} // namespace lenz::mesh
