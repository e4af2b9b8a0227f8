#include "mesh_walls.h"

#include "lenz/geometry/walls.h"
#include "lenz/mesh/mesh_shares.h"
#include "lenz/mesh/post.h"
#include "lenz/mesh/sheets.h"
#include "mesh_groups.h"

#include <Eigen/Eigenvalues>
#include <fmt/format.h>

namespace lenz::input {
namespace {

/// Of each element of a surface, from the entry; 0 if it is in no group. Where groups overlap, the
/// smaller one counts. A file may repeat a cell for each of them.
std::vector<double> given_thicknesses(const Table& entry, const MeshFile& file,
                                      const MeshFile::Group& surface, Progress& progress) {
  std::vector<std::pair<MeshFile::Group, double>> groups{{surface, 0}};
  for (const auto& [name, value] : entry.numbers_by_name("thickness", Bounds::positive(1e4)))
    groups.emplace_back(
        name.empty() ? surface : find_group(entry, "thickness", name, file, {2}, progress), value);
  std::stable_sort(groups.begin() + 1, groups.end(),
                   [](auto& a, auto& b) { return a.first.n_elements > b.first.n_elements; });
  std::vector<geometry::Name> names;
  std::vector<int> of_cell;
  for (int g = 0; g < count(groups); ++g)
    for (const int element : groups[g].first.elements) {
      const std::vector<geometry::Name>& nodes = file.elements[element].nodes;
      names.push_back(
          std::accumulate(nodes.begin(), nodes.end(), geometry::Name{}, geometry::joint_name));
      of_cell.push_back(g);
    }
  const auto smaller = [](int a, int b) { return std::max(a, b); };
  of_cell = mesh::combined_by_name(names, of_cell, smaller, file.comm);
  std::vector<double> thicknesses(surface.elements.size());
  for (int k = 0; k < count(thicknesses); ++k)
    thicknesses[k] = groups[of_cell[k]].second;
  return thicknesses;
}

/// Moves each sheet along its normal, towards the side that the offset points to.
geometry::CellMesh with_offset(const Table& entry, geometry::CellMesh own,
                               const Communicator& comm) {
  const Vec3 offset = entry.vector("offset", {-1e4, 1e4});
  const mesh::Sheets sheets = mesh::sheets(own, comm);
  const geometry::CellMesh apart = geometry::torn(sheets.own);
  const Points normals = mesh::node_normals(apart, comm);
  // For each sheet, how far its cells face the offset, and their number.
  Matrix sides = Matrix::Zero(2, count(sheets.regions));
  for (const geometry::Cell& cell : apart.cells)
    sides.col(cell.region) +=
        Eigen::Vector2d(offset.normalized().dot(apart.middle(cell).area().normalized()), 1);
  sides = comm.sum(sides);
  if ((sides.row(0).array().abs() < 0.1 * sides.row(1).array()).any() && !offset.isZero(0))
    entry.fail("offset", "\"offset\" points to neither side of this surface.");

  // Each sheet counts once at a node, however many cells and ranks have it.
  const std::vector<int> n_ranks = mesh::n_holders(apart.names, comm);
  std::vector<bool> counted(normals.size(), false);
  Points shifts(own.nodes.size(), Vec3::Zero());
  for (int c = 0; c < count(apart.cells); ++c)
    for (int k = 0; k < count(apart.cells[c].nodes); ++k)
      if (const int node = apart.cells[c].nodes[k]; !counted[node]) {
        counted[node] = true;
        shifts[sheets.own.cells[c].nodes[k]] +=
            std::copysign(1.0 / n_ranks[node], sides(0, apart.cells[c].region)) * normals[node];
      }
  shifts = mesh::combined_by_name(own.names, shifts, std::plus<>(), comm);
  for (int node = 0; node < count(shifts); ++node)
    own.nodes[node] += offset.norm() * shifts[node].normalized();
  return own;
}

/// For each corner, the least shift whose component along the normal of each of its cells is that
/// cell's, by least squares. So walls meet in a mitre at a fold.
Points corner_shifts(const geometry::CellMesh& own, const Walls& walls, const Communicator& comm) {
  using Equations = Eigen::Matrix<double, 3, 4>; // the sums of n nᵀ and of n s
  std::vector<Equations> sums(own.nodes.size(), Equations::Zero());
  for (const geometry::Cell& cell : own.cells)
    for (const int k : cell.reference().corners) {
      const Vec3 normal = geometry::normal_at(own, cell, k);
      sums[cell.nodes[k]].leftCols<3>() += normal * normal.transpose();
      sums[cell.nodes[k]].col(3) += walls.shifts[cell.region] * normal;
    }
  sums = mesh::combined_by_name(own.names, sums, std::plus<>(), comm);
  // The ratio of the eigenvalues where two cells meet at the sharpest angle that is no fold.
  const double smooth = (1 - geometry::smooth_cosine) / (1 + geometry::smooth_cosine);
  Points shifts(sums.size(), Vec3::Zero());
  for (int node = 0; node < count(sums); ++node) {
    const Eigen::SelfAdjointEigenSolver<Mat3> axes(Mat3(sums[node].leftCols<3>()));
    for (int d = 0; d < 3; ++d)
      if (const Vec3 axis = axes.eigenvectors().col(d);
          axes.eigenvalues()[d] > smooth * axes.eigenvalues()[2])
        shifts[node] += axis.dot(sums[node].col(3)) / axes.eigenvalues()[d] * axis;
  }
  return shifts;
}

/// Returns how far any corner misses the mid-surface of one of its cells, in thicknesses.
double shift_walls(geometry::CellMesh& own, const Walls& walls, const Communicator& comm) {
  const Points at_corners = corner_shifts(own, walls, comm);
  // The sum of the shifts that a node's cells ask for, and their number.
  std::vector<Eigen::Vector4d> sums(own.nodes.size(), Eigen::Vector4d::Zero());
  double worst = 0;
  for (const geometry::Cell& cell : own.cells) {
    const geometry::ReferenceCell& reference = cell.reference();
    const double shift = walls.shifts[cell.region];
    Points departures; // of each corner, from the shift of this cell alone
    for (const int k : reference.corners) {
      const Vec3 normal = geometry::normal_at(own, cell, k);
      departures.emplace_back(at_corners[cell.nodes[k]] - shift * normal);
      worst =
          std::max(worst, std::abs(departures.back().dot(normal)) / walls.thicknesses[cell.region]);
    }
    for (int k = 0; k < count(cell.nodes); ++k) {
      Vec3 asked = shift * geometry::normal_at(own, cell, k);
      for (const auto& [a, b] : reference.between[k])
        asked += (departures[a] + departures[b]) / (2.0 * count(reference.between[k]));
      sums[cell.nodes[k]] += asked.homogeneous();
    }
  }
  sums = mesh::combined_by_name(own.names, sums, std::plus<>(), comm);
  for (int node = 0; node < count(sums); ++node)
    own.nodes[node] += sums[node].hnormalized();
  return comm.max(worst);
}

} // namespace

Walls read_walls(const Table& entry, const MeshFile& file, const MeshFile::Group& surface,
                 double unit, Progress& progress) {
  const bool given = entry.has("thickness");
  const std::vector<double> thicknesses =
      given ? given_thicknesses(entry, file, surface, progress) : std::vector<double>();
  std::vector<int> bare;
  std::vector<std::array<double, 2>> own; // the thickness and the shift of each element
  for (int k = 0; k < count(surface.elements); ++k) {
    const MeshFile::Assignment section =
        file.sections.empty() ? MeshFile::Assignment{} : file.assignments[surface.elements[k]];
    const double thickness = given ? thicknesses[k] : unit * section.thickness;
    if (thickness > 0)
      own.push_back({thickness, -section.offset * thickness});
    else
      bare.push_back(surface.elements[k]);
  }
  const std::vector<std::array<double, 2>> all =
      linalg::distinct(file.comm.gather(linalg::distinct(own)));
  if (const std::optional<MeshFile::Element> first = file.first_of(bare))
    entry.fail("thickness",
               all.empty() && !given
                   ? file.file + " gives a surface, which needs a \"thickness\"."
                   : fmt::format("element {} of {} is in no group that has a thickness.\n{}",
                                 first->number, file.file, list_groups(file)));
  Walls walls;
  for (const auto& [thickness, shift] : all) {
    walls.thicknesses.push_back(thickness);
    walls.shifts.push_back(shift);
  }
  for (const std::array<double, 2>& wall : own)
    walls.regions.push_back(linalg::position_in(all, wall));
  return walls;
}

geometry::CellMesh mid_surface(const Table& entry, geometry::CellMesh own, const Walls& walls,
                               const MeshFile& file, Progress& progress) {
  const bool shifted =
      std::any_of(walls.shifts.begin(), walls.shifts.end(), [](double s) { return s != 0; });
  if (entry.has("offset")) {
    if (shifted)
      progress.warn(entry.where("offset").annotate(fmt::format(
          "\"offset\" takes the place of the OFFSET of the shell sections in {}, and counts from "
          "the file's nodes. Leave it out to apply theirs.",
          file.file)));
    return with_offset(entry, std::move(own), file.comm);
  }
  if (shifted && shift_walls(own, walls, file.comm) > 0.1)
    progress.warn(entry.where("file").annotate(fmt::format(
        "the OFFSET of the shell sections in {} puts a step into the mid-surface, which becomes a "
        "ramp across the cells on either side. Keep those cells small, or use solid ones. If no "
        "step is meant, let all elements face the same way.",
        file.file)));
  return own;
}

} // namespace lenz::input
