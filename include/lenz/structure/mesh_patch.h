#pragma once

#include "lenz/geometry/cell_tree.h"
#include "lenz/structure/patch.h"

namespace lenz::structure {

/// The elements of a part that is given by a mesh.
class MeshPatch : public Patch {
public:
  /// `cells` are the part's own, or finer ones, in space. `first` is the number of a shell's first
  /// node, or of a solid's first triple.
  MeshPatch(const model::Part& part, geometry::CellMesh cells, int first);

  const geometry::CellMesh& mesh() const { return tree_.mesh(); }
  int n_nodes() const override { return count(mesh().nodes); }
  int n_cells() const override { return count(mesh().cells); }
  std::vector<Stencil> stencils_within(const model::Circle& circle) const override;
  virtual Stencil node_stencil(int node) const = 0;

protected:
  geometry::Block block_;
  geometry::CellTree tree_;
  int first_;
};

/// A shell if the part's mesh is a surface, and else a solid.
std::shared_ptr<const MeshPatch> mesh_patch(const model::Part& part, geometry::CellMesh cells,
                                            int first);

/// A part's own cells, in space. They become triangles or tetrahedra if they are of mixed solid
/// kinds, or too large for a circular support or for a rigid part that sits on them. Those of a
/// surface keep their regions and their sides.
geometry::CellMesh first_cells(const model::Structure& structure, int index);

struct HeldNode {
  int node;
  double fraction; ///< of the whole set, that it stands for
};

/// The nodes of a part's cells, in space, that lie on a set of the part's own nodes.
std::vector<HeldNode> held_nodes(const model::NodeSet& set, const model::Part& part,
                                 const geometry::CellMesh& cells);

} // namespace lenz::structure
