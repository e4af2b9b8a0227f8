#pragma once

#include "charges.h"
#include "dipoles.h"
#include "lenz/core/recent.h"
#include "lenz/core/window.h"

#include <map>

namespace lenz::magnetics {

/// The polarised cells of some bodies. If they are too many for every rank to hold, each body stays
/// with one rank. The others know how it acts from afar, and read it when they come near.
class PolarisedBodies {
public:
  struct Body {
    Charges charges;
    Dipoles dipoles;
  };

  /// What every rank knows of a body.
  struct Outline {
    int body;
    int rank;
    Range cells; ///< among those of that rank
    ClusterTree::Cluster charges;
    ClusterTree::Cluster dipoles;
  };

  /// From this rank's cells. Collective.
  PolarisedBodies(int n_bodies, std::vector<PolarisedCell> own,
                  const Magnetisation::Holding& holding, const Communicator& comm);

  /// Of those that have cells.
  const std::map<int, Outline>& outlines() const { return outlines_; }
  std::shared_ptr<const Body> body(int index) const;

private:
  Body made_of(std::vector<PolarisedCell> cells) const;

  bool faint_;
  std::optional<Window> window_;
  std::map<int, Outline> outlines_;
  mutable Recent<Body> held_;
};

} // namespace lenz::magnetics
