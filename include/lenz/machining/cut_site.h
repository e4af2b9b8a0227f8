#pragma once

#include "lenz/core/communicator.h"
#include "lenz/dynamics/modal_basis.h"
#include "lenz/dynamics/system.h"
#include "lenz/machining/tool_path.h"

namespace lenz::machining {

/// The cutter at one place of its path, at any depth below the top of the nominal cut: which teeth
/// meet material, and how the tool moves against the workpiece there.
///
/// The motions of all those points are combinations of a few ports, which come from a proper
/// orthogonal decomposition of their mode shapes.
class CutSite {
public:
  using Shapes = Eigen::Matrix<double, 3, Eigen::Dynamic>;

  /// Collective.
  CutSite(const dynamics::ModalBasis& basis, const dynamics::System& system,
          const model::Structure& structure, const model::Tool& tool, const model::Cut& cut,
          double distance, double max_depth, const Communicator& comm);

  /// The same site with all teeth moving like one point, whose x, y and z are the ports.
  CutSite as_one_point() const;

  /// The same site under a cut whose forces are larger by a factor.
  CutSite stronger(double factor) const;

  const Engagement& arc() const { return arc_; }
  /// A row for each port, as a combination of the modal coordinates.
  const Matrix& ports() const { return ports_; }
  /// The height over which the shapes hardly change.
  double level_spacing() const { return spacing_; }
  /// The displacement per port, with x along the feed, of the edge at a tooth angle and a height.
  Shapes shapes(double angle, double height, double depth) const;

private:
  static constexpr int n_angles = 17;

  void choose_ports(const dynamics::System& system, const Matrix& tool, const Matrix& workpiece);

  Engagement arc_;
  Mat3 to_feed_;
  int n_levels_ = 2;
  double spacing_ = 0;
  double nominal_depth_ = 0;
  Matrix ports_;
  Matrix tool_;      ///< three rows for each level above the tip
  Matrix workpiece_; ///< three rows for each angle of each level below the top
};

} // namespace lenz::machining
