#pragma once

#include "lenz/output/result_folder.h"

#include <array>

namespace lenz::output {

/// One rank's partition of a mesh for ParaView: either solid cells or a surface. Each entry of the
/// lists of cells becomes a patch of deal.II's, which has its own copy of its points in the file.
struct Piece {
  Points points;
  std::vector<std::array<int, 4>> tetrahedra;
  std::vector<std::array<int, 10>> curved_tetrahedra; ///< nodes in VTK's order
  /// Patches of n³ hexahedra and of n² quadrilaterals, with their points in lexicographic order.
  std::vector<std::vector<int>> cubes, squares;
  /// Named values at the points: a column for each point, and one row or three.
  std::vector<std::pair<std::string, Matrix>> arrays;

  /// Adds a vector field given as three consecutive values for each point.
  void add_vectors(const std::string& name, const Vector& values) {
    arrays.emplace_back(name, values.reshaped(3, count(points)));
  }
  void add_vectors(const std::string& name, const Points& values) {
    add_vectors(name, flattened(values));
  }

  /// Joins the points from `first` on, `n` + 1 along each direction with the first running
  /// fastest, into hexahedra.
  void add_lattice(int first, const Eigen::Array3i& n);
  /// Joins a grid of all points into quadrilaterals. A negative number leaves a hole. A point
  /// without any cell gets a collapsed one, since the file holds only the points of cells.
  void set_surface(const Eigen::MatrixXi& numbers);
};

/// Writes NAME.pvtu, and each rank's piece as pieces/NAME_RANK.vtu beside it. Collective.
void write_pieces(const ResultFolder& folder, const std::string& name, const Piece& piece);

/// The same for a mesh that this rank holds whole. Not collective.
void write_whole(const ResultFolder& folder, const std::string& name, const Piece& piece);

} // namespace lenz::output
