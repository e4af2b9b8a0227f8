#pragma once

#include "lenz/core/communicator.h"
#include "lenz/dynamics/modal_basis.h"

namespace lenz::machining {

/// Three columns for each position: the tool's shapes there, or the workpiece's at its nearest
/// point. Collective.
Matrix body_shapes(const dynamics::ModalBasis& basis, const model::Structure& structure,
                   model::Body body, const Points& positions, const Communicator& comm);

/// How the tool moves against the workpiece in each modal coordinate, wherever a tooth can be.
///
/// The shapes are tabulated once, on a grid over the path at one or more levels of the cut's
/// depth, so that a time step needs neither the finite-element mesh nor the other ranks.
class ContactShapes {
public:
  using Shapes = Eigen::Matrix<double, Eigen::Dynamic, 3>;

  /// Collective.
  ContactShapes(const dynamics::ModalBasis& basis, const model::Structure& structure,
                const model::Tool& tool, const model::Cut& cut, const Communicator& comm);

  /// The levels divide the axial depth evenly from tip to top; a single one lies at half depth.
  int n_levels() const { return n_levels_; }
  /// The tool's displacement less the workpiece's at x and y of `position`: a row per coordinate.
  void evaluate(const Vec3& position, int level, Shapes& shapes) const;

  void keep(const Keeper& keep) { keep("contact_shapes", table_); }

  /// The workpiece's solids; none if it is known by measured modes alone.
  const std::vector<geometry::Block>& workpiece() const { return workpiece_; }

private:
  Eigen::Vector2d corner_ = Eigen::Vector2d::Zero();
  double spacing_ = 1;
  Eigen::Array2i size_ = Eigen::Array2i::Ones();
  int n_levels_ = 1;
  Matrix table_; ///< three columns for each grid point
  std::vector<geometry::Block> workpiece_;
};

} // namespace lenz::machining
