#pragma once

#include "lenz/eddy/conductor_mesh.h"

/// The kinds of mesh. `group` lists the parts of one conductor.
namespace lenz::eddy {

/// Hexahedra between grid lines, for parts that are boxes in one chart.
std::shared_ptr<const ConductorMesh> grid_conductor(const std::vector<model::Part>& parts,
                                                    const std::vector<int>& group,
                                                    const std::vector<geometry::Block>& features);

/// Tetrahedra, for any parts.
std::shared_ptr<const ConductorMesh>
tetrahedral_conductor(const std::vector<model::Part>& parts, const std::vector<int>& group,
                      const std::vector<geometry::Block>& features);

/// A Cartesian grid around some pieces of tetrahedra, as fine as they are.
mesh::BlockGrid lines_around(const std::vector<geometry::CellTree>& pieces);

} // namespace lenz::eddy
