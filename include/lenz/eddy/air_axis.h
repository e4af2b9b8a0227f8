#pragma once

#include "lenz/core/communicator.h"
#include "lenz/mesh/line_integrals.h"

namespace lenz::eddy {

/// Cubic finite elements along one coordinate of the space around a conductor.
class AirAxis {
public:
  enum class Kind { straight, radius, angle };

  struct Spacing {
    double first_size; ///< of the cells next to the conductor
    double growth;     ///< the ratio of a cell's size to that of the one before
    double reach;
  };

  /// Continues the conductor's lines: by `reach` both ways, where the potential is 0, or in to the
  /// axis, or all the way round. Sources and their fields are all within `used`.
  AirAxis(Kind kind, const mesh::Lines& conductor, const Spacing& spacing,
          const Eigen::AlignedBox1d& used);

  Kind kind() const { return kind_; }
  /// An angle's last node is its first again, and counts twice here.
  int n_nodes() const { return 3 * count(lines_) - 2; }
  /// Those of the cells that `used` reaches.
  Range used_nodes() const { return {3 * used_.begin, 3 * used_.end + 1}; }

  /// The first of the four nodes around a coordinate, counted among the used ones, and their
  /// weights, or the derivatives of those.
  std::pair<int, Eigen::Vector4d> locate(double x, bool slopes) const;

  /// ∫ N'N' w dx and ∫ N N w dx, where w is 1, or the radius to the given power.
  mesh::LineMatrix stiffness() const { return integrate(true, 1); }
  mesh::LineMatrix mass(int power = 1) const { return integrate(false, power); }

  /// The solutions of stiffness v = λ mass v, with values at the used nodes. Not for a radius.
  EigenPairs harmonics() const;

private:
  mesh::LineMatrix integrate(bool slopes, int power) const;
  EigenPairs straight_harmonics() const;

  Kind kind_;
  Spacing spacing_;
  mesh::Lines lines_;
  Range used_; ///< cells
};

} // namespace lenz::eddy
