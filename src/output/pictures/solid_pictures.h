#pragma once

#include "lenz/model/parts.h"
#include "lenz/output/vtk.h"

namespace lenz::output {

/// Adds this rank's partition of a block as its own mesh, or as hexahedra of about `size` [m].
/// Returns how many points that added.
int add_block(Piece& piece, const geometry::Block& block, double size, const Communicator& comm);

void add_sphere(Piece& piece, const Vec3& center, double radius, const Communicator& comm);

/// Fills an empty piece with this rank's partition of the parts, and returns its points.
std::vector<model::PartPoint> add_parts(Piece& piece, const model::Structure& structure,
                                        const Communicator& comm);

} // namespace lenz::output
