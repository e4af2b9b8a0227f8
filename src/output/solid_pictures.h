#pragma once

#include "lenz/geometry/block.h"
#include "lenz/output/vtk.h"

namespace lenz::output {

/// Adds this rank's share of a block as its own mesh, or as hexahedra of about `size` [m]. Returns
/// how many points that added.
int add_block(Piece& piece, const geometry::Block& block, double size, const Team& team);

} // namespace lenz::output
