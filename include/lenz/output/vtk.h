#pragma once

#include "lenz/output/result_folder.h"

#include <array>

namespace lenz::output {

/// One rank's share of a mesh for ParaView.
struct Piece {
  Points points;
  std::vector<std::array<int, 8>> hexahedra; ///< corners in VTK's order
  std::vector<std::array<int, 4>> tetrahedra;
  std::vector<std::array<int, 10>> curved_tetrahedra;
  std::vector<std::array<int, 4>> quadrilaterals;
  /// Named values at the points: a column for each point, a row for each component.
  std::vector<std::pair<std::string, Matrix>> arrays;

  /// Adds a vector field given as three consecutive values for each point.
  void add_vectors(const std::string& name, const Vector& values) {
    arrays.emplace_back(name, values.reshaped(3, count(points)));
  }
  void add_vectors(const std::string& name, const Points& values);

  /// Joins the points from `first` on, `n` + 1 along each direction with the first running
  /// fastest, into hexahedra.
  void add_lattice(int first, const Eigen::Array3i& n);
};

/// Writes NAME.pvtu, and each rank's piece as pieces/NAME_RANK.vtu beside it. Collective.
void write_pieces(const ResultFolder& folder, const std::string& name, const Piece& piece);

/// The same for a mesh that this rank holds whole. Not collective.
void write_whole(const ResultFolder& folder, const std::string& name, const Piece& piece);

/// One file of an animation.
struct Snapshot {
  double time;
  int part;
  std::string file;
};
/// The text of a PVD file.
std::string animation(const std::vector<Snapshot>& snapshots);

} // namespace lenz::output
