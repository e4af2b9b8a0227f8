#pragma once

#include "lenz/fem/mesh.h"

#include <deal.II/distributed/fully_distributed_tria.h>

#include <variant>

namespace lenz::fem {

template <int dim>
using Distributed = dealii::parallel::fullydistributed::Triangulation<dim, 3>;

/// Of a surface or of a solid.
struct Mesh::Triangulation {
  std::variant<std::unique_ptr<Distributed<2>>, std::unique_ptr<Distributed<3>>> cells;

  const Distributed<3>& solid() const { return *std::get<1>(cells); }
};

inline dealii::Point<3> to_point(const Vec3& v) {
  return {v.x(), v.y(), v.z()};
}

inline Vec3 to_vector(const dealii::Tensor<1, 3>& v) {
  return {v[0], v[1], v[2]};
}

} // namespace lenz::fem
