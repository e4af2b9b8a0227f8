#pragma once

#include "lenz/eddy/conductor_mesh.h"

/// The kinds of mesh. `group` lists the parts of one conductor.
namespace lenz::eddy {

/// Hexahedra between grid lines, for parts that are boxes in one chart.
std::shared_ptr<const ConductorMesh> grid_conductor(const std::vector<model::Part>& parts,
                                                    const std::vector<int>& group,
                                                    const std::vector<geometry::Block>& features,
                                                    const Communicator& comm);

/// Tetrahedra, for any parts.
std::shared_ptr<const ConductorMesh>
tetrahedral_conductor(const std::vector<model::Part>& parts, const std::vector<int>& group,
                      const std::vector<geometry::Block>& features, const Communicator& comm);

/// A triangle of a conductor's boundary: its middle, and its normal times its area.
struct BoundaryFace {
  geometry::Name name;
  Vec3 position;
  Vec3 area;
};
void add_faces(const geometry::CellMesh& boundary, std::vector<BoundaryFace>& faces);

/// A Cartesian grid around some pieces of tetrahedra, as fine as they are, and along the flat faces
/// of their boundary, of which each rank has a share. Collective.
mesh::BlockGrid lines_around(const std::vector<mesh::SharedTree>& pieces,
                             const std::vector<BoundaryFace>& faces);

} // namespace lenz::eddy
