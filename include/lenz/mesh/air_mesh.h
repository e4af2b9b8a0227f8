#pragma once

#include "lenz/geometry/cell_mesh.h"
#include "lenz/geometry/solid.h"

namespace lenz::mesh {

/// The region of a cell that lies in no solid.
constexpr int air = -1;

/// Fills a box with tetrahedra, by Gmsh. The cells of each solid have its index as their region.
/// Solids may touch. `size` gives the length of an edge wanted at a point. Cells that are
/// `to_be_refined` stay clear of folding up to their corners. Not collective; throws a RunError.
geometry::CellMesh mesh_with_air(const std::vector<geometry::Solid>& solids,
                                 const geometry::Box& box,
                                 const std::function<double(const Vec3&)>& size,
                                 bool to_be_refined);

} // namespace lenz::mesh
