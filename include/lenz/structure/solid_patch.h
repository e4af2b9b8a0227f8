#pragma once

#include "lenz/structure/elements/solid_element.h"
#include "lenz/structure/shell_patch.h"

namespace lenz::structure {

/// The hexahedra of a solid plate or tube: layers over the cells of its mid-surface.
class SolidPatch : public Patch {
public:
  /// `surface` numbers its nodes from 0. `layers` are the lines across the wall.
  SolidPatch(const model::Part& part, ShellPatch surface, mesh::Lines layers, int first_triple);

  const ShellPatch& surface() const { return surface_; }
  const mesh::Lines& layers() const { return layers_; }
  int n_nodes() const override { return surface_.n_nodes() * n_levels(); }
  int n_cells() const override { return surface_.n_cells() * (count(layers_) - 1); }
  geometry::CellMesh cells() const override;
  std::vector<int> triples(int index) const override { return cell(index).first; }
  ElementMatrices element(int index, const fem::CellValues* values, const model::Material& material,
                          const Thinning& thinning) const override;
  Stencil stencil(const Vec3& position) const override;
  /// The mean displacement and rotation of a piece as wide as the wall is thick. A single point of
  /// a solid can carry no moment.
  Stencil turning_stencil(const Vec3& position) const override;
  std::vector<Stencil> stencils_within(const model::Circle& circle) const override;
  Points tie_points() const override;

private:
  /// The nodes across the wall at each node of the surface.
  int n_levels() const { return 2 * count(layers_) - 1; }
  int triple(int surface_node, int level) const {
    return first_triple_ + surface_node * n_levels() + level;
  }
  Vec3 position(int surface_node, int level) const;
  /// Its triples of unknowns, and its nodes.
  std::pair<std::vector<int>, Eigen::Matrix<double, 3, 27>> cell(int cell) const;
  Stencil point_stencil(const Vec3& position) const;

  geometry::Block block_;
  int across_;
  ShellPatch surface_;
  mesh::Lines layers_;
  int first_triple_;
};

} // namespace lenz::structure
