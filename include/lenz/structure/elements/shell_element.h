#pragma once

#include "lenz/structure/patch.h"

namespace lenz::structure {

/// A point of a shell's mid-surface and the unit normal there.
struct ShellNode {
  Vec3 position;
  Vec3 normal;

  /// The middle and the ends of its fibre.
  void add_fibre(double thickness, Points& points) const {
    for (const double side : {-0.5, 0.0, 0.5})
      points.emplace_back(position + side * thickness * normal);
  }
};

/// The nodes of a quadratic triangle or quadrilateral.
using ShellCell = std::vector<ShellNode>;

Eigen::Matrix3Xd positions_of(const ShellCell& cell);

/// The Reissner–Mindlin shells MITC9 of Bucalem and Bathe (1993) and a six-node one like MITC6 of
/// Lee and Bathe (2004), with the drilling stiffness of Hughes and Brezzi (1989). There are six
/// unknowns per node: its displacement, then its rotation vector, both in global axes. A wall that
/// has been thinned keeps its mid-surface.
ElementMatrices shell_element(const ShellCell& cell, double thickness,
                              const model::Material& material, const Thinning& thinning);

} // namespace lenz::structure
