#pragma once

#include "lenz/mesh/numbering.h"
#include "lenz/mesh/shared_tree.h"
#include "lenz/structure/patch.h"

namespace lenz::structure {

/// The elements of a part that is given by a mesh. Each rank holds its share of the cells.
class MeshPatch : public Patch {
public:
  /// `cells` are a share of the part's own, or of finer ones, in space. `first` is the number of a
  /// shell's first node, or of a solid's first triple. Collective.
  MeshPatch(const model::Part& part, geometry::CellMesh cells, int first, const Communicator& comm);

  const Communicator& comm() const { return tree_.comm(); }
  const geometry::CellMesh& mesh() const { return tree_.own(); }
  bool distributed() const override { return true; }
  int n_nodes() const override { return numbering_.layout().n_nodes; }
  int n_cells() const override { return count(mesh().cells); }

  Stencil stencil(const Vec3& position) const override { return stencils({position}, false)[0]; }
  Stencil turning_stencil(const Vec3& position) const override {
    return stencils({position}, true)[0];
  }
  std::vector<Stencil> stencils(const Points& positions, bool turning) const override = 0;
  std::vector<Stencil> stencils_within(const model::Circle& circle) const override;
  /// Of each node of some cells, which may be those of any rank.
  std::vector<Stencil> node_stencils(const geometry::CellMesh& cells) const;

protected:
  /// With the number of each node that was found.
  struct Found : mesh::SharedTree::Found {
    std::vector<int> numbers;
  };

  Found nearest(const Points& positions,
                double reach = std::numeric_limits<double>::infinity()) const;
  /// Those of the nodes of one of this rank's cells.
  std::vector<int> numbers(int cell) const;
  /// Whether one of this rank's nodes is in no rank's share before.
  bool owns(int node) const {
    return numbering_.layout().owned.contains(numbering_.numbers()[node]);
  }
  virtual Stencil node_stencil(int number, const Vec3& position) const = 0;

  geometry::Block block_;

private:
  mesh::SharedTree tree_;
  mesh::Numbering numbering_;
  int first_;
};

/// A shell if the part's mesh is a surface, and else a solid. Collective.
std::shared_ptr<const MeshPatch> mesh_patch(const model::Part& part, geometry::CellMesh cells,
                                            int first, const Communicator& comm);

/// This rank's share of a part's own cells, in space. They become triangles or tetrahedra if they
/// are of mixed solid kinds, or too large for a circular support or for a rigid part that sits on
/// them. Those of a surface keep their regions and their sides. Collective.
geometry::CellMesh first_cells(const model::Structure& structure, int index,
                               const Communicator& comm);

struct HeldNodes {
  geometry::CellMesh mesh;    ///< without cells
  std::vector<double> shares; ///< of the whole set, that each stands for
};

/// The nodes of a share of a part's cells, in space, that lie on a set of the part's own nodes.
/// One rank gives each. Collective.
HeldNodes held_nodes(const model::NodeSet& set, const model::Part& part,
                     const geometry::CellMesh& own);

} // namespace lenz::structure
