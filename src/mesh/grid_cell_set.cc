#include "lenz/mesh/cell_set.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria_description.h>

#include <map>
#include <set>

namespace lenz::mesh {
namespace {

using Triangulation = dealii::parallel::fullydistributed::Triangulation<3>;

dealii::Point<3> to_point(const Vec3& v) {
  return {v.x(), v.y(), v.z()};
}

std::set<int> owned_and_ghost_cells(const BlockGrid& grid, const Range& owned) {
  std::set<int> cells;
  for (int number = owned.begin; number < owned.end; ++number) {
    const Index3 index = grid.cell(number).index;
    for (int k = 0; k < 27; ++k)
      if (const int next = grid.number(index + Index3(k % 3, k / 3 % 3, k / 9) - 1); next >= 0)
        cells.insert(next);
  }
  return cells;
}

dealii::TriangulationDescription::Description<3, 3> describe(const BlockGrid& grid,
                                                             const Communicator& comm) {
  dealii::TriangulationDescription::Description<3, 3> description;
  description.comm = comm.handle();
  description.settings = dealii::TriangulationDescription::default_setting;
  description.smoothing = dealii::Triangulation<3>::none;
  description.cell_infos.resize(1);
  const dealii::types::manifold_id manifold =
      grid.chart().cylindrical ? 0 : dealii::numbers::flat_manifold_id;

  std::map<std::array<int, 3>, unsigned> vertices;
  for (const int number : owned_and_ghost_cells(grid, comm.local_range(grid.n_cells()))) {
    const Index3 index = grid.cell(number).index;
    dealii::CellData<3> cell;
    for (int v = 0; v < 8; ++v) {
      std::array<int, 3> at{index[0] + (v & 1), index[1] + (v >> 1 & 1), index[2] + (v >> 2)};
      if (grid.closed())
        at[1] %= count(grid.lines()[1]) - 1;
      const auto [entry, is_new] = vertices.emplace(at, count(vertices));
      if (is_new)
        description.coarse_cell_vertices.push_back(to_point(grid.chart().position(
            {grid.lines()[0][at[0]], grid.lines()[1][at[1]], grid.lines()[2][at[2]]})));
      cell.vertices[v] = entry->second;
    }
    description.coarse_cells.push_back(cell);
    description.coarse_cell_index_to_coarse_cell_id.push_back(number);

    dealii::TriangulationDescription::CellData<3> info;
    info.id = dealii::CellId(number, std::vector<std::uint8_t>()).to_binary<3>();
    info.subdomain_id = info.level_subdomain_id = comm.owner(grid.n_cells(), number);
    info.manifold_id = manifold;
    info.manifold_line_ids.fill(manifold);
    info.manifold_quad_ids.fill(manifold);
    description.cell_infos[0].push_back(info);
  }
  return description;
}

LagrangeSpace number_unknowns(const Triangulation& triangulation, int degree,
                              const dealii::Quadrature<3>& quadrature, const Communicator& comm) {
  const dealii::FE_Q<3> element(degree);
  dealii::DoFHandler<3> handler(triangulation);
  handler.distribute_dofs(element);

  LagrangeSpace space{
      linalg::consecutive_layout(comm, static_cast<int>(handler.n_locally_owned_dofs()))};

  std::vector<dealii::types::global_dof_index> unknowns(element.n_dofs_per_cell());
  for (const auto& cell : handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      cell->get_dof_indices(unknowns);
      space.unknowns.insert(space.unknowns.end(), unknowns.begin(), unknowns.end());
    }

  space.gradients.resize(3 * count(quadrature), count(unknowns));
  for (int q = 0; q < count(quadrature); ++q)
    for (int i = 0; i < count(unknowns); ++i) {
      const auto gradient = element.shape_grad(i, quadrature.point(q));
      space.gradients.block<3, 1>(3 * q, i) << gradient[0], gradient[1], gradient[2];
    }
  return space;
}

void map_cells(const BlockGrid& grid, const Triangulation& triangulation,
               const dealii::Quadrature<3>& quadrature, CellSet& set) {
  const dealii::MappingQ<3> mapping(grid.chart().cylindrical ? 3 : 1);
  const dealii::FE_Q<3> element(1);
  dealii::FEValues<3> values(mapping, element, quadrature,
                             dealii::update_quadrature_points | dealii::update_JxW_values |
                                 dealii::update_inverse_jacobians);
  std::vector<double> volumes;
  for (const auto& cell : triangulation.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    set.cells.push_back(static_cast<int>(cell->id().get_coarse_cell_id()));
    values.reinit(cell);
    for (const unsigned q : values.quadrature_point_indices()) {
      const auto& point = values.quadrature_point(q);
      set.points.emplace_back(point[0], point[1], point[2]);
      volumes.push_back(values.JxW(q));
      Mat3& inverse = set.inverse_jacobians.emplace_back();
      for (int k = 0; k < 9; ++k)
        inverse(k / 3, k % 3) = values.inverse_jacobian(q)[k / 3][k % 3];
    }
  }
  set.volumes = Eigen::Map<const Vector>(volumes.data(), count(volumes));
}

} // namespace

CellSet distribute(const BlockGrid& grid, const std::vector<int>& degrees, int points_per_direction,
                   const Communicator& comm) {
  dealii::MultithreadInfo::set_thread_limit(1);
  Triangulation triangulation(comm.handle());
  if (grid.chart().cylindrical)
    triangulation.set_manifold(0, dealii::CylindricalManifold<3>(to_point(grid.chart().axes.col(2)),
                                                                 to_point(grid.chart().origin)));
  triangulation.create_triangulation(describe(grid, comm));

  const dealii::QGauss<3> quadrature(points_per_direction);
  CellSet set = hexahedral_set(points_per_direction);
  map_cells(grid, triangulation, quadrature, set);
  for (const int degree : degrees)
    set.spaces.push_back(number_unknowns(triangulation, degree, quadrature, comm));
  return set;
}

} // namespace lenz::mesh
