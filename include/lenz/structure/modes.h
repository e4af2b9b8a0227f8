#pragma once

#include "lenz/core/communicator.h"
#include "lenz/core/progress.h"
#include "lenz/model/motions.h"

#include <memory>

namespace lenz::structure {

struct Resolution;

struct ModeRequest {
  int count = 10;
  double tolerance = 0.01;
  /// The static response to a force at each of these is kept in all three directions.
  std::vector<model::PartPoint> load_points;
  /// Samples of the places where cutters and dampers act. The static response there is kept as far
  /// as it matters beside the most flexible of them.
  std::vector<model::PartPoint> load_region;
  /// How much of that one's may be lost, as a share of the tolerance.
  double region_share = 1;
  /// The static response to this acceleration is kept too [m/s²].
  Vec3 gravity = Vec3::Zero();
  /// That of earlier modes, to use their mesh without refining.
  std::shared_ptr<const Resolution> resolution;
};

/// The lowest natural modes, followed by residual modes, which carry the static flexibility of all
/// the omitted ones. Together they are orthonormal in the mass and orthogonal in the stiffness.
struct Modes {
  int n_natural = 0;
  Vector omega; ///< [rad/s]; exactly 0 for the rigid motions of a free part
  /// The parts' damping ratios, weighted by strain energy.
  Vector damping_ratios;
  std::shared_ptr<const model::Motions> shapes;
  Vector weight; ///< the modal forces of the requested gravity
  /// Relative, of the natural frequencies; none if there was no finer mesh to compare with.
  std::optional<double> error_estimate = 0;
  int n_unknowns = 0;
  std::shared_ptr<const Resolution> resolution;
};

/// Refines the mesh until the natural frequencies meet the tolerance. Collective.
Modes compute_modes(const model::Structure& structure, const ModeRequest& request,
                    const Communicator& comm, Progress& progress);

/// The natural frequencies [rad/s] on the first mesh, with `density` times its cells each way.
Vector frequencies_on_mesh(const model::Structure& structure, int n_modes, double density,
                           const Communicator& comm);

} // namespace lenz::structure
