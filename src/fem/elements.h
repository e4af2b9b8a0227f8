#pragma once

#include "lenz/geometry/reference_cell.h"

#include <deal.II/fe/fe.h>

namespace lenz::fem {

/// deal.II's Lagrange element with evenly spaced nodes: of any degree in a quadrilateral or a
/// hexahedron, up to 2 in a triangle, and up to 3 in a tetrahedron.
template <int dim>
const dealii::FiniteElement<dim, 3>& lagrange_element(geometry::CellKind kind, int degree);

/// The element's number for each of a cell's unknowns in our order, which is that of
/// `geometry::CellKind` for the second degree.
template <int dim>
std::vector<unsigned> element_order(const dealii::FiniteElement<dim, 3>& element);

/// Turns the unknowns of a cubic tetrahedron from deal.II's order along each edge to the element's.
void orient_cubic_edges(int* unknowns);

} // namespace lenz::fem
