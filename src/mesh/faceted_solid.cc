#include "faceted_solid.h"

#include "lenz/geometry/refinement.h"

#include <Eigen/Cholesky>
#include <gmsh.h>

#include <map>
#include <set>
#include <utility>

namespace lenz::mesh {
namespace {

namespace occ = gmsh::model::occ;
using geometry::Cell;
using geometry::CellMesh;
using Loop = std::vector<int>;

/// The largest angle through which an edge bends.
double largest_bend(const CellMesh& boundary) {
  double largest = 0;
  for (const Cell& triangle : boundary.cells)
    for (int e = 0; e < 3; ++e) {
      const Vec3& start = boundary.nodes[triangle.nodes[e]];
      const Vec3 chord = boundary.nodes[triangle.nodes[(e + 1) % 3]] - start;
      const double rise =
          chord.normalized().cross(boundary.nodes[triangle.nodes[3 + e]] - start).norm();
      largest = std::max(largest, 8 * rise / chord.norm());
    }
  return largest;
}

/// Moves the corners so that the flat triangles enclose the volume of the curved ones. Those that
/// are flat already stay in their planes.
void straddle(CellMesh& boundary) {
  std::vector<Mat3> matrices(boundary.nodes.size(), 1e-2 * Mat3::Identity());
  Points loads(boundary.nodes.size(), Vec3::Zero());
  for (const Cell& triangle : boundary.cells) {
    const auto node = [&](int k) { return boundary.nodes[triangle.nodes[k]]; };
    const Vec3 normal = (node(1) - node(0)).cross(node(2) - node(0)).normalized();
    const double rise = normal.dot((node(3) + node(4) + node(5)) / 3 - node(0));
    const bool flat = std::abs(rise) < 1e-9 * boundary.diameter(triangle);
    for (int k = 0; k < 3; ++k) {
      matrices[triangle.nodes[k]] += (flat ? 1e9 : 1) * normal * normal.transpose();
      loads[triangle.nodes[k]] += rise * normal;
    }
  }
  for (int node = 0; node < count(loads); ++node)
    boundary.nodes[node] += matrices[node].llt().solve(loads[node]);
}

/// Twice the area of a polygon, along its normal.
Vec3 area_of(const CellMesh& boundary, const Loop& loop) {
  Vec3 area = Vec3::Zero();
  const Vec3& first = boundary.nodes[loop[0]];
  for (int k = 1; k + 1 < count(loop); ++k)
    area += (boundary.nodes[loop[k]] - first).cross(boundary.nodes[loop[k + 1]] - first);
  return area;
}

/// Neighbouring triangles of one plane, as their outline and then their holes.
std::vector<std::vector<Loop>> polygons_of(const CellMesh& boundary) {
  const double flat = 1e-9 * boundary.bounds().diagonal().norm();
  std::vector<std::vector<int>> at_edge(boundary.nodes.size());
  for (int c = 0; c < count(boundary.cells); ++c)
    for (int e = 0; e < 3; ++e)
      at_edge[boundary.cells[c].nodes[3 + e]].push_back(c);
  const auto corners = [&](int c) {
    return Loop(&boundary.cells[c].nodes[0], &boundary.cells[c].nodes[3]);
  };

  std::vector<std::vector<Loop>> polygons;
  std::vector<int> seed_of(boundary.cells.size(), -1);
  for (int seed = 0; seed < count(boundary.cells); ++seed) {
    if (seed_of[seed] >= 0)
      continue;
    const Eigen::Hyperplane<double, 3> plane(area_of(boundary, corners(seed)).normalized(),
                                             boundary.nodes[corners(seed)[0]]);
    const auto in_plane = [&](int node) { return plane.absDistance(boundary.nodes[node]) < flat; };
    std::multimap<int, int> rim;
    std::vector<int> members{seed};
    seed_of[seed] = seed;
    for (int next = 0; next < count(members); ++next)
      for (int e = 0; e < 3; ++e) {
        const std::vector<int>& nodes = boundary.cells[members[next]].nodes;
        const std::vector<int>& both = at_edge[nodes[3 + e]];
        const int other = both.front() == members[next] ? both.back() : both.front();
        if (const Loop ends = corners(other);
            seed_of[other] < 0 && std::all_of(ends.begin(), ends.end(), in_plane)) {
          seed_of[other] = seed;
          members.push_back(other);
        }
        if (seed_of[other] != seed)
          rim.emplace(nodes[e], nodes[(e + 1) % 3]);
      }
    std::vector<Loop>& loops = polygons.emplace_back();
    while (!rim.empty()) {
      Loop& loop = loops.emplace_back();
      for (auto edge = rim.begin(); edge != rim.end();) {
        loop.push_back(edge->first);
        const int end = rim.extract(edge).mapped();
        edge = end == loop.front() ? rim.end() : rim.find(end);
      }
    }
    std::sort(loops.begin(), loops.end(), [&](const Loop& a, const Loop& b) {
      return area_of(boundary, a).norm() > area_of(boundary, b).norm();
    });
  }
  return polygons;
}

/// The nodes at which some polygon turns. The others would only force nodes on the air's mesh.
std::set<int> turning_nodes(const CellMesh& boundary,
                            const std::vector<std::vector<Loop>>& polygons) {
  std::set<int> nodes;
  for (const std::vector<Loop>& polygon : polygons)
    for (const Loop& loop : polygon)
      for (int k = 0, n = count(loop); k < n; ++k) {
        const Vec3& here = boundary.nodes[loop[k]];
        const Vec3 before = (here - boundary.nodes[loop[(k + n - 1) % n]]).normalized();
        if ((before - (boundary.nodes[loop[(k + 1) % n]] - here).normalized()).norm() > 1e-8)
          nodes.insert(loop[k]);
      }
  return nodes;
}

/// A closed surface: the outside of a solid, or a cavity in one.
struct Shell {
  std::vector<int> faces;
  double volume = 0;
  Eigen::AlignedBox3d bounds;
};

std::map<int, Shell> add_shells(const CellMesh& boundary) {
  const std::vector<std::vector<Loop>> polygons = polygons_of(boundary);
  std::map<int, int> points;
  for (const int node : turning_nodes(boundary, polygons))
    points[node] =
        occ::addPoint(boundary.nodes[node][0], boundary.nodes[node][1], boundary.nodes[node][2]);
  const std::vector<int> shell_of = geometry::components(boundary);
  std::map<std::pair<int, int>, int> lines;
  std::map<int, Shell> shells;
  for (const std::vector<Loop>& polygon : polygons) {
    Shell& shell = shells[shell_of[polygon[0][0]]];
    std::vector<int> wires;
    for (Loop loop : polygon) {
      loop.erase(std::remove_if(loop.begin(), loop.end(),
                                [&](int node) { return points.count(node) == 0; }),
                 loop.end());
      std::vector<int> sides;
      for (int k = 0; k < count(loop); ++k) {
        const std::pair<int, int> ends = std::minmax(loop[k], loop[(k + 1) % count(loop)]);
        if (lines.count(ends) == 0)
          lines[ends] = occ::addLine(points[ends.first], points[ends.second]);
        sides.push_back(lines[ends]);
        shell.bounds.extend(boundary.nodes[loop[k]]);
      }
      wires.push_back(occ::addCurveLoop(sides));
      shell.volume += area_of(boundary, loop).dot(boundary.nodes[loop[0]]) / 6;
    }
    shell.faces.push_back(occ::addPlaneSurface(wires));
  }
  return shells;
}

} // namespace

std::vector<int> add_faceted_solids(CellMesh boundary) {
  while (largest_bend(boundary) > 25 * pi / 180 && count(boundary.cells) < 1000)
    boundary = geometry::refined_uniformly(boundary);
  straddle(boundary);
  const std::map<int, Shell> shells = add_shells(boundary);
  std::vector<int> solids;
  for (const auto& [node, outside] : shells) {
    if (outside.volume < 0)
      continue;
    const auto filled = [](const Shell& shell) {
      return gmsh::vectorpair{{3, occ::addVolume({occ::addSurfaceLoop(shell.faces)})}};
    };
    gmsh::vectorpair solid = filled(outside);
    std::vector<gmsh::vectorpair> origins;
    for (const auto& [other, cavity] : shells)
      if (cavity.volume < 0 && outside.bounds.contains(cavity.bounds))
        occ::cut(std::exchange(solid, {}), filled(cavity), solid, origins);
    solids.push_back(solid.at(0).second);
  }
  return solids;
}

} // namespace lenz::mesh
