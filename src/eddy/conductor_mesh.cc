#include "conductor_meshes.h"

namespace lenz::eddy {

ConductorMeshes first_mesh(const std::vector<model::Part>& parts,
                           const std::vector<geometry::Block>& features, const Communicator& comm) {
  ConductorMeshes meshes;
  const auto conducts = [](const model::Part& part) { return part.material.conductivity > 0; };
  for (const std::vector<int>& group : model::connected_parts(parts, conducts)) {
    const bool gridded = std::all_of(group.begin(), group.end(), [&](int p) {
      return geometry::aligned(parts[p].block, parts[group.front()].block);
    });
    meshes.push_back(
        (gridded ? grid_conductor : tetrahedral_conductor)(parts, group, features, comm));
  }
  return meshes;
}

} // namespace lenz::eddy
