#pragma once

#include "lenz/linalg/layout.h"
#include "lenz/model/motions.h"
#include "lenz/structure/structure_mesh.h"

namespace lenz::structure {

/// Motions given by their values at a structure's nodes, which are spread over the ranks.
class NodalMotions : public model::Motions {
public:
  NodalMotions(StructureMesh mesh, const linalg::Layout& layout, Matrix values)
      : mesh_(std::move(mesh)), layout_(layout), values_(std::move(values)) {}

  int size() const override { return static_cast<int>(values_.cols()); }
  Matrix displacements(const std::vector<model::PartPoint>& points) const override;

private:
  Matrix at(const std::vector<model::PartPoint>& points) const;
  StructureMesh mesh_;
  linalg::Layout layout_;
  Matrix values_;
};

/// Distributed load vectors for a unit force along x, y and z at each point in turn. Every rank
/// passes the same points. Collective.
Matrix unit_forces(const StructureMesh& mesh, const linalg::Layout& layout,
                   const std::vector<model::PartPoint>& points);

} // namespace lenz::structure
