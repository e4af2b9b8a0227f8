#pragma once

#include "lenz/mesh/grading.h"
#include "lenz/structure/patch.h"
#include "lenz/structure/resolution.h"

namespace lenz::structure {

/// One section of a bar as cubic Timoshenko beams, with six unknowns per node. Shear is integrated
/// at three points, so they do not lock. Cross-sections stay rigid.
class BeamPatch : public Patch {
public:
  /// A section that continues the part before it begins at that one's last node.
  BeamPatch(const model::Structure& structure, int part, const Resolution& resolution,
            int next_node);

  int n_nodes() const override { return 3 * n_cells() + (continues_ ? 0 : 1); }
  int n_cells() const override { return count(lines_) - 1; }
  std::vector<int> triples(int cell) const override;
  ElementMatrices element(int cell, const fem::CellValues* values, const model::Material& material,
                          const Thinning& thinning) const override;
  Stencil stencil(const Vec3& position) const override;
  std::vector<Stencil> stencils_within(const model::Circle& /*circle*/) const override {
    return {};
  }
  /// Rings on the outside and in the bore.
  Points tie_points() const override;

private:
  model::Beam beam_;
  bool continues_;
  int first_node_;
  mesh::Lines lines_; ///< from the section's start
};

} // namespace lenz::structure
