#pragma once

#include "lenz/model/motions.h"
#include "lenz/structure/unknowns.h"

namespace lenz::structure {

/// Motions given by their values at a structure's nodes, which are spread over the ranks.
class NodalMotions : public model::Motions {
public:
  /// From values with the constraints condensed out. Collective.
  NodalMotions(StructureMesh mesh, const Unknowns& unknowns, Matrix values)
      : mesh_(std::move(mesh)), unknowns_(unknowns),
        values_(unknowns.constraints().distributed(std::move(values))) {}

  int size() const override { return static_cast<int>(values_.cols()); }
  Matrix displacements(const std::vector<model::PartPoint>& points) const override;

private:
  Matrix at(const std::vector<model::PartPoint>& points) const;
  StructureMesh mesh_;
  Unknowns unknowns_;
  Matrix values_;
};

/// Condensed load vectors for a unit force along x, y and z at each point in turn. Every rank
/// passes the same points. Collective.
Matrix unit_forces(const StructureMesh& mesh, const Unknowns& unknowns,
                   const std::vector<model::PartPoint>& points);

} // namespace lenz::structure
