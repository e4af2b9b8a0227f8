#pragma once

#include "lenz/mesh/mesh_shares.h"
#include "lenz/mesh/shapes.h"
#include "lenz/mesh/sheets.h"
#include "lenz/model/parts.h"

/// Temporary: the serial interface of the lower layers, on top of their distributed one.
namespace lenz::input::shim {

inline geometry::CellMesh named(geometry::CellMesh cells) {
  cells.names.resize(cells.nodes.size());
  std::iota(cells.names.begin(), cells.names.end(), 0);
  return cells;
}

/// cells.compact()
inline std::vector<int> compact(geometry::CellMesh& cells) {
  cells = named(std::move(cells));
  cells.compact();
  std::vector<int> old(cells.names.begin(), cells.names.end());
  cells.names.clear();
  return old;
}

/// mesh::Sheets
struct Sheets {
  geometry::CellMesh cells;
  std::vector<int> regions;
};

/// mesh::sheets
inline Sheets sheets(geometry::CellMesh cells) {
  mesh::Sheets found = mesh::sheets(named(std::move(cells)), Communicator(MPI_COMM_SELF));
  return {std::move(found.own), std::move(found.regions)};
}

/// mesh::curve_edges
inline void curve_edges(geometry::CellMesh& cells) {
  cells = named(std::move(cells));
  mesh::curve_edges(cells, Communicator(MPI_COMM_SELF));
}

/// geometry::node_normals
inline Points node_normals(const geometry::CellMesh& cells) {
  return mesh::node_normals(named(cells), Communicator(MPI_COMM_SELF));
}

/// mesh::solid_shape
inline mesh::Shape solid_shape(geometry::CellMesh cells) {
  return mesh::solid_shape(named(std::move(cells)), Communicator(MPI_COMM_SELF));
}

/// mesh::wall_shape
inline mesh::Shape wall_shape(geometry::CellMesh cells, const std::vector<double>& thicknesses) {
  return mesh::wall_shape(named(std::move(cells)), thicknesses, Communicator(MPI_COMM_SELF));
}

/// model::NodeSet{nodes}
inline model::NodeSet node_set(const geometry::MeshShape& shape, const std::vector<int>& nodes) {
  const auto wanted = [&](int node) {
    return std::binary_search(nodes.begin(), nodes.end(), node);
  };
  return {
      {nodes.begin(), nodes.end()},
      std::make_shared<geometry::CellMesh>(shape.cells().only(shape.cells().cells_with(wanted)))};
}

} // namespace lenz::input::shim
