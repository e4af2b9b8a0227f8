#pragma once

#include "lenz/mesh/grading.h"
#include "lenz/structure/elements/shell_element.h"

namespace lenz::structure {

/// Bends a rectangular grid around a circle: the square of half-side `inner` becomes the circle,
/// and nothing moves outside the square of half-side `outer`.
struct CircleFit {
  Eigen::Vector2d center;
  double radius;
  double inner;
  double outer;

  Eigen::Vector2d bent(const Eigen::Vector2d& point) const { return moved(point, false); }
  Eigen::Vector2d straightened(const Eigen::Vector2d& point) const { return moved(point, true); }

private:
  Eigen::Vector2d moved(const Eigen::Vector2d& point, bool inverse) const;
};

/// The two coordinates along a shell's surface.
inline std::array<int, 2> surface_directions(const model::Part& part) {
  const int normal = part.across();
  return {(normal + 1) % 3, (normal + 2) % 3};
}

/// The mid-surface of one plate or tube, as nine-node cells between grid lines.
class ShellPatch : public Patch {
public:
  /// `lines` run along the part's `surface_directions`.
  ShellPatch(const model::Part& part, std::array<mesh::Lines, 2> lines,
             std::vector<CircleFit> circles, int first_node);

  int n_nodes() const override { return nodes_along(0) * nodes_along(1); }
  int n_cells() const override { return n_intervals(0) * n_intervals(1); }
  geometry::CellMesh cells() const override;
  std::vector<int> triples(int cell) const override;
  ElementMatrices element(int index, const fem::CellValues* values, const model::Material& material,
                          const Thinning& thinning) const override;
  Stencil stencil(const Vec3& position) const override;
  std::vector<Stencil> stencils_within(const model::Circle& circle) const override;
  Points tie_points() const override;

  const std::array<mesh::Lines, 2>& lines() const { return lines_; }

  std::vector<int> cell_nodes(int cell) const;
  ShellCell cell(int cell) const;
  ShellNode node(int number) const;

  /// The cell of the mid-surface point nearest to a position, and its reference coordinates there.
  std::pair<int, Eigen::Vector2d> locate(const Vec3& position) const;
  /// The nodes within a circle through the thickness.
  std::vector<int> nodes_within(const model::Circle& circle) const;

private:
  int n_intervals(int d) const { return count(lines_[d]) - 1; }
  int nodes_along(int d) const { return 2 * n_intervals(d) + (d == 0 && block_.closed() ? 0 : 1); }
  int node_number(int i, int j) const {
    return first_node_ + i % nodes_along(0) + nodes_along(0) * j;
  }
  Eigen::Vector2d on_surface(const Vec3& position) const;

  geometry::Block block_;
  double thickness_;
  std::array<int, 2> directions_;
  std::array<mesh::Lines, 2> lines_;
  std::vector<CircleFit> circles_;
  int first_node_;
};

} // namespace lenz::structure
