#pragma once

#include "lenz/kernels/kernels.h"
#include "lenz/linalg/fast_diagonalisation.h"
#include "lenz/mesh/block_grid.h"

namespace lenz::eddy {

/// Solves −∇²a = f in free space, for sources in one conductor, whose grid lines run on through the
/// air. Vector fields have three rows for each point. All members are collective.
class AirGrid {
public:
  /// How the grid goes on through the air.
  struct Extent {
    double span;   ///< the size of the region that holds all ranks' points and probes
    double growth; ///< the ratio of a cell's size to that of the one before
  };

  /// `points` are this rank's places where `a` is wanted, and `own` those of them that lie in the
  /// conductor. At `probes` its curl is wanted.
  AirGrid(const mesh::BlockGrid& conductor, const Points& points, Range own, const Points& probes,
          const Extent& extent, const Communicator& comm);

  /// Adds the solutions for `sources`, which hold f dV at the points, and their curls.
  void add_fields(const Matrix& sources, Matrix& potentials, Matrix& curls) const;
  /// Adds at the conductor's own points the solutions for f = ∇ × m, where `moments` hold m dV at
  /// the probes. This is the transpose of the map from sources to curls.
  void add_dipole_potentials(const Matrix& moments, Matrix& potentials) const;

private:
  /// Some points of this rank, and the nodes around them.
  struct Cloud {
    linalg::NodeBoxes nodes;
    std::vector<kernels::Footprint> footprints;
  };
  /// Moves one column between the points and the nodes, which have a column for each component.
  using Transfer = std::function<void(Index column, Matrix& nodes)>;

  void solve_all(Index n_columns, const Cloud& from, const Transfer& deposit, const Cloud& to,
                 const Transfer& collect) const;

  Range own_rows_;
  Cloud own_;
  /// The points, then each probe three times, with the weights of a derivative along the grid.
  Cloud all_;
  int n_points_;
  std::vector<Mat3> gradients_; ///< of the grid's three coordinates, at each probe
  std::optional<linalg::FastDiagonalisation> solver_;
};

} // namespace lenz::eddy
