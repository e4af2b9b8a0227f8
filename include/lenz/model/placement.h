#pragma once

#include "lenz/core/algebra.h"
#include "lenz/model/study.h"

namespace lenz::model {

/// One magnet of a case, tried at each point of a lattice over a part.
struct PlacementRequest {
  struct Place {
    Vec3 on_part; ///< the point of the surface that the magnet faces
    Vec3 center;
    std::vector<std::string> settings; ///< that put it there
  };

  /// For each mode, its frequency and then its eddy damping ratio.
  StudyRequest rows;
  int n_columns = 0; ///< of the lattice, whose places run along its rows
  std::vector<Place> places;
  /// What takes the magnet's field away; none if it is the only source.
  std::optional<std::string> without;
  Location where;
};

} // namespace lenz::model
