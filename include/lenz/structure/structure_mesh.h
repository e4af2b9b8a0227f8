#pragma once

#include "lenz/mesh/grading.h"
#include "lenz/structure/mesh_patch.h"
#include "lenz/structure/resolution.h"

namespace lenz::structure {

std::vector<model::PartPoint> on_part(int part, const Points& positions);

/// Numbers the unknowns of a structure. The nodes that turn come first: those of each shell and
/// beam, one for each rigid body that can move, and one for each washer, the rigid disc by which a
/// yielding circular support holds a part. The nodes of the solids follow.
///
/// This is the same on all ranks. `Unknowns` gives each triple its place in the distributed system.
class StructureMesh {
public:
  StructureMesh(model::Structure structure, const Resolution& resolution);

  const model::Structure& structure() const { return structure_; }
  int n_triples() const { return n_triples_; }
  int n_unknowns() const { return 3 * n_triples_; }
  bool is_rotation(int triple) const { return triple < 2 * n_turning_nodes_ && triple % 2 == 1; }
  /// By the index of their part. Rigid parts have none.
  const std::map<int, std::shared_ptr<const Patch>>& patches() const { return patches_; }
  /// Of a part that bends and is given by a mesh.
  const MeshPatch& mesh_of(int part) const {
    return dynamic_cast<const MeshPatch&>(*patches_.at(part));
  }
  /// The grid lines of a plate or tube along a coordinate, which must not cross a shell's wall.
  const mesh::Lines& lines(int part, int direction) const;

  Stencil stencil(const model::PartPoint& point) const;
  /// The same, with a rotation also on a solid.
  Stencil turning_stencil(const model::PartPoint& point) const;

  /// The node of a support's washer, if it has one.
  std::optional<int> washer(int support) const;

private:
  /// Returns how many nodes it has.
  int add_patch(int part, const Resolution& resolution, int first);

  model::Structure structure_;
  std::map<int, std::shared_ptr<const Patch>> patches_;
  std::map<int, Stencil> rigid_parts_;
  std::map<int, int> washers_;
  int n_turning_nodes_ = 0;
  int n_triples_ = 0;
};

} // namespace lenz::structure
