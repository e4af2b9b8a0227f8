#pragma once

#include "lenz/core/error.h"
#include "lenz/geometry/solid.h"
#include "lenz/model/parts.h"
#include "lenz/model/strength.h"

namespace lenz::model {

/// What moves some magnets and iron as one rigid body.
struct Carrier {
  /// They follow the mean motion of a part at six points, at ± one offset along x, y and z. Without
  /// these, they follow the measured modes of the absorber's body.
  std::vector<PartPoint> mounts;
  Vec3 center = Vec3::Zero();
  std::optional<int> absorber;
  std::vector<int> bodies; ///< among `Sources::bodies`
};

/// A uniformly polarised magnet.
struct Magnet {
  std::string name;
  geometry::Block block;
  Vec3 remanence = Vec3::Zero(); ///< [T]
  double relative_permeability = 1;
  double coercivity = 0; ///< intrinsic [A/m]; 0 if it is not known
  Location where;
  double density = 0; ///< 0 if it is not known
};

/// {H [A/m], B [T]}, rising from {0, 0} and joined by straight lines. Past its end the slope is μ0.
using BhCurve = std::vector<std::array<double, 2>>;

/// A piece of soft iron that does not conduct.
struct Iron {
  std::string name;
  geometry::Solid solid;
  double relative_permeability = 1; ///< if it has no curve
  BhCurve bh_curve;
  Location where;
};

/// A coil, or a uniform field such as a large one far away would make.
struct Coil {
  std::string name;
  /// The current runs along the second coordinate of each block.
  std::vector<geometry::Block> winding;
  double current_density = 0;        ///< [A/m²]
  Vec3 uniform_field = Vec3::Zero(); ///< [T]
  Strength strength;
  Location where;
  double current = 0; ///< in each turn [A]
};

/// A solid of a case, as messages name it.
struct NamedBlock {
  const char* kind;
  std::string name;
  geometry::Block block;
  Location where;
};

/// All that makes or shapes the magnetic field.
struct Sources {
  std::vector<Magnet> magnets;
  std::vector<Iron> iron;
  std::vector<Coil> coils;
  std::vector<Carrier> carriers; ///< all else is fixed in space

  /// Of one of `bodies`; null if it is fixed.
  const Carrier* carrier_of(int body) const;
  bool empty() const { return magnets.empty() && coils.empty(); }
  /// None if a density is not known.
  std::optional<double> magnet_mass() const;
  /// Whether anything has a relative permeability above 1.
  bool permeable() const;
  /// The indices of the coils whose strength varies.
  std::vector<int> varying() const;
  std::vector<Strength> varying_strengths() const;
  /// The magnets, then the iron.
  std::vector<geometry::Solid> bodies() const;
  /// The magnets, the iron, then the blocks of the windings.
  std::vector<NamedBlock> named_blocks() const;
  std::vector<geometry::Block> blocks() const;
};

} // namespace lenz::model
