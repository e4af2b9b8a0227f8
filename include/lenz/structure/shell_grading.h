#pragma once

#include "lenz/structure/resolution.h"
#include "lenz/structure/solid_patch.h"

namespace lenz::structure {

/// The patch of one shell part. Its lines are graded towards edges, supports and joints, and they
/// match those of the parts that it is joined to.
ShellPatch mesh_shell(const model::Structure& structure, int part, const Resolution& resolution,
                      int first_node);

/// The same for a solid part, whose lines across the wall match those of its neighbours too.
SolidPatch mesh_solid(const model::Structure& structure, int part, const Resolution& resolution,
                      int first_triple);

} // namespace lenz::structure
