#pragma once

#include "lenz/geometry/cell_mesh.h"

namespace lenz::mesh {

/// Adds to Gmsh's OpenCASCADE model the solids within a boundary of triangles that face outwards,
/// with flat faces only. Returns their tags.
std::vector<int> add_faceted_solids(geometry::CellMesh boundary);

} // namespace lenz::mesh
