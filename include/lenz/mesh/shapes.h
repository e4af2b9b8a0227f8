#pragma once

#include "lenz/geometry/mesh_shape.h"

/// Shapes from each rank's share of some cells, with named nodes. All of this is collective.
namespace lenz::mesh {

using Shape = std::shared_ptr<const geometry::MeshShape>;

/// No cell may be inside out.
Shape solid_shape(geometry::CellMesh own, const Communicator& comm);
/// From a compact share of a surface, and the thickness of each of its regions.
Shape wall_shape(geometry::CellMesh own, const std::vector<double>& thicknesses,
                 const Communicator& comm);

/// A solid with each point taken through the origin.
Shape inverted(const geometry::MeshShape& solid);

} // namespace lenz::mesh
