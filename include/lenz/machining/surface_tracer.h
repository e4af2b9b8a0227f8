#pragma once

#include "lenz/machining/chip_removal.h"
#include "lenz/machining/surface.h"

namespace lenz::machining {

/// The cut surface as the envelope of the teeth: at each sample, the deepest that any has reached.
///
/// The floor is made by the teeth's corners in the arc of cut; the trailing half of the cutter is
/// taken to clear it. The wall is made where the teeth enter in up-milling or leave in
/// down-milling.
class SurfaceTracer {
public:
  /// `length` is how far the cutter will go.
  SurfaceTracer(const model::Tool& tool, const model::Cut& cut, ChipRemoval& removal,
                double length);

  /// Steps must come in order.
  void trace(long step, const Vector& q);

  void keep(const Keeper& keep);

  /// Empty for a ball.
  Surface floor() const;
  /// Empty if the cut stays within the corner radius of a cutter that leaves a floor.
  Surface wall() const;

private:
  static constexpr int n_lines = 9;

  /// Where the edge was: along the path, as an angle from the wall, and its height over the ideal.
  struct Imprint {
    double distance = 0;
    double angle = 0;
    double height = 0;
    long step = -2;
  };

  double floor_angle(int line) const;
  void trace_floor(int tooth, double angle, long step, const Vector& q);
  void trace_wall(int tooth, int line, double phase, long step, const Vector& q);

  const model::Tool& tool_;
  const model::Cut& cut_;
  ChipRemoval& removal_;
  Engagement arc_;
  double wall_window_;
  Surface floor_;
  Surface wall_;
  std::array<std::vector<Imprint>, n_lines> floor_imprints_;
  std::array<Vec3, n_lines> wall_normals_;
  std::array<double, n_lines> wall_lags_{};
  std::vector<Imprint> last_on_wall_;
  /// The first and last distance at which a tooth passed the wall.
  Eigen::AlignedBox1d wall_extent_;
};

} // namespace lenz::machining
