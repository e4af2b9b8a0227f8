#include "lenz/fem/space.h"

#include "elements.h"
#include "triangulation.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>

namespace lenz::fem {
namespace {

/// Lists the nodes of each owned cell, and returns how many this rank owns.
template <int dim>
int number_nodes(const Distributed<dim>& triangulation, const Mesh& mesh, int degree,
                 std::vector<int>& nodes, std::vector<int>& starts) {
  const auto is_other = [&](const geometry::Cell& cell) { return cell.kind != mesh.kind(); };
  const std::vector<geometry::Cell>& owned = mesh.owned().cells;
  dealii::hp::FECollection<dim, 3> elements(lagrange_element<dim>(mesh.kind(), degree));
  dealii::DoFHandler<dim, 3> handler(triangulation);
  // A surface may have both triangles and quadrilaterals.
  if (mesh.comm().any(std::any_of(owned.begin(), owned.end(), is_other))) {
    const bool triangles = mesh.kind() == geometry::CellKind::quadrilateral;
    elements.push_back(lagrange_element<dim>(
        triangles ? geometry::CellKind::triangle : geometry::CellKind::quadrilateral, degree));
    for (const auto& cell : handler.active_cell_iterators())
      if (cell->is_locally_owned() && is_other(owned[cell->index()]))
        cell->set_active_fe_index(1);
  }
  handler.distribute_dofs(elements);

  const std::array orders{element_order(elements[0]), element_order(elements[elements.size() - 1])};
  std::vector<dealii::types::global_dof_index> indices;
  for (const auto& cell : handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      const std::vector<unsigned>& order = orders[cell->active_fe_index()];
      indices.resize(order.size());
      cell->get_dof_indices(indices);
      for (const unsigned k : order)
        nodes.push_back(static_cast<int>(indices[k]));
      if (mesh.kind() == geometry::CellKind::tetrahedron && degree == 3)
        orient_cubic_edges(&nodes[starts.back()]);
      starts.push_back(count(nodes));
    }
  return static_cast<int>(handler.n_locally_owned_dofs());
}

} // namespace

Space::Space(const Mesh& mesh, int degree, int block) : kind_(mesh.kind()), degree_(degree) {
  const int n_owned = std::visit(
      [&](const auto& cells) { return number_nodes(*cells, mesh, degree, nodes_, starts_); },
      mesh.triangulation().cells);
  layout_ = linalg::consecutive_layout(mesh.comm(), n_owned);
  layout_.block = block;
  if (geometry::reference_cell(kind_).dimension < 3)
    return;
  const dealii::FiniteElement<3>& element = lagrange_element<3>(kind_, degree);
  for (const unsigned k : element_order(element))
    support_points_.push_back(to_vector(element.unit_support_point(k)));
}

std::vector<linalg::Clique> Space::cliques() const {
  std::vector<linalg::Clique> all(starts_.size() - 1);
  for (int c = 0; c < count(all); ++c)
    all[c] = nodes(c);
  return all;
}

Matrix Space::values(const Points& at) const {
  const dealii::FiniteElement<3>& element = lagrange_element<3>(kind_, degree_);
  const std::vector<unsigned> order = element_order(element);
  return Matrix::NullaryExpr(count(at), count(order), [&](Index q, Index k) {
    return element.shape_value(order[k], to_point(at[q]));
  });
}

Matrix Space::gradients(const Points& at) const {
  const dealii::FiniteElement<3>& element = lagrange_element<3>(kind_, degree_);
  const std::vector<unsigned> order = element_order(element);
  Matrix all(3 * count(at), count(order));
  for (int q = 0; q < count(at); ++q)
    for (int k = 0; k < count(order); ++k)
      all.block<3, 1>(3 * q, k) = to_vector(element.shape_grad(order[k], to_point(at[q])));
  return all;
}

std::vector<linalg::Entry> Space::linear_weights() const {
  const dealii::FiniteElement<3>& linear = lagrange_element<3>(kind_, 1);
  const Matrix weights =
      Matrix::NullaryExpr(count(support_points_), linear.n_dofs_per_cell(), [&](Index k, Index v) {
        return linear.shape_value(v, to_point(support_points_[k]));
      });
  std::vector<int> corners(weights.cols());
  for (int v = 0; v < count(corners); ++v)
    weights.col(v).maxCoeff(&corners[v]);

  std::vector<linalg::Entry> entries;
  std::vector<bool> met(layout_.owned.size(), false);
  for (int k = 0; k < count(nodes_); ++k) {
    if (!layout_.owned.contains(nodes_[k]) || met[nodes_[k] - layout_.owned.begin])
      continue;
    met[nodes_[k] - layout_.owned.begin] = true;
    const int local = k % count(support_points_);
    for (int v = 0; v < count(corners); ++v)
      if (std::abs(weights(local, v)) > 1e-9)
        entries.push_back({nodes_[k], nodes_[k - local + corners[v]], weights(local, v)});
  }
  return entries;
}

// Nested dissection leaves 31/4 log₂ m entries for each node of a plane grid of m by m (George,
// 1973). A solid counts as such a grid, with all the unknowns across it at each node.
double Space::factor_bytes(const Mesh& mesh) const {
  const double per_face = square(degree_) / (kind_ == geometry::CellKind::tetrahedron ? 2 : 1);
  const double n_columns = per_face * mesh.n_boundary_faces() / 2;
  const double across = layout_.rows().n_nodes / n_columns;
  return sizeof(double) * 31.0 / 4 * std::log2(std::sqrt(n_columns)) * square(across) * n_columns;
}

} // namespace lenz::fem
