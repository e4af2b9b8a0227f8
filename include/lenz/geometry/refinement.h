#pragma once

#include "lenz/core/communicator.h"
#include "lenz/geometry/cell_mesh.h"

#include <optional>

/// Finer meshes of the same curved shape. Cells keep their regions and their orientation, and meet
/// face to face as before. Each choice goes by the nodes' names, so the shares of a mesh give the
/// shares of what the whole would give.
namespace lenz::geometry {

/// Triangles or tetrahedra between the same corners.
CellMesh simplices(const CellMesh& mesh);

/// Halves every edge of a mesh of triangles, quadrilaterals or hexahedra.
CellMesh refined_uniformly(const CellMesh& mesh);

/// The diameter that a cell may have, given its middle and the index of the cell it comes from.
using SizeLimit = std::function<double(const Vec3& middle, int origin)>;

/// Where this rank's share of a mesh meets those of others. With one, a function is collective.
struct Seam {
  Communicator comm;
  std::vector<bool> nodes; ///< whether another rank has each
};

/// Splits triangles or tetrahedra across their longest edges until all are within a limit, and
/// their neighbours as far as they must follow. The limit lapses once there are over `max_cells`.
CellMesh bisected(const CellMesh& mesh, const SizeLimit& limit,
                  const std::optional<Seam>& seam = {}, int max_cells = 2'000'000);

/// The same with the flagged cells made about a third smaller.
CellMesh bisected(const CellMesh& mesh, const std::vector<bool>& flags,
                  const std::optional<Seam>& seam = {});

/// Flags the largest errors, which make up a `share` of the weighted sum over all ranks.
/// Collective.
std::vector<bool> largest_errors(const Vector& errors, const Vector& weights, double share,
                                 const Communicator& comm);

} // namespace lenz::geometry
