#pragma once

#include "lenz/geometry/cell_mesh.h"
#include "lenz/linalg/layout.h"

namespace lenz::mesh {

using geometry::Name;

/// Numbers the names of all ranks. Each belongs to the first rank that has it, and they are counted
/// as that rank meets them. Collective.
class Numbering {
public:
  Numbering(const std::vector<Name>& names, const Communicator& comm);

  const linalg::Layout& layout() const { return layout_; }
  /// Those of this rank's names.
  const std::vector<int>& numbers() const { return numbers_; }
  /// Those of any rank's names.
  std::vector<int> look_up(const std::vector<Name>& names) const;

private:
  linalg::Layout layout_;
  std::vector<int> numbers_;
  std::vector<Name> kept_; ///< ascending
  std::vector<int> kept_numbers_;
};

} // namespace lenz::mesh
