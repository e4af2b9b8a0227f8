#include "lenz/mesh/air_mesh.h"

#include "faceted_solid.h"
#include "lenz/core/error.h"
#include "lenz/geometry/mesh_shape.h"
#include "lenz/mesh/gmsh_session.h"

#include <Eigen/LU>
#include <fmt/format.h>
#include <gmsh.h>

#include <map>
#include <set>

namespace lenz::mesh {
namespace {

namespace occ = gmsh::model::occ;
using geometry::Name;

/// OpenCASCADE's tolerances are absolute, so it gets the box at a fixed size about the origin.
struct Scaling {
  Vec3 center;
  double unit;

  Vec3 to_gmsh(const Vec3& position) const { return (position - center) / unit; }
  Vec3 to_space(const Vec3& position) const { return center + unit * position; }
};

void set_options() {
  for (const auto& [option, value] :
       {std::pair{"Geometry.ToleranceBoolean", 1e-5}, std::pair{"Mesh.MeshSizeFromPoints", 0.0},
        std::pair{"Mesh.MeshSizeExtendFromBoundary", 0.0},
        std::pair{"Mesh.LcIntegrationPrecision", 1e-3}, std::pair{"Mesh.Algorithm", 5.0}})
    gmsh::option::setNumber(option, value);
}

int add_box(const Vec3& sizes) {
  return occ::addBox(-sizes[0] / 2, -sizes[1] / 2, -sizes[2] / 2, sizes[0], sizes[1], sizes[2]);
}

/// About the origin, in the solid's own axes.
int add_shape(const geometry::Solid& solid, double unit) {
  const Vec3 sizes = solid.block.box.sizes() / unit;
  if (!solid.block.chart.cylindrical)
    return add_box(sizes);
  const double inner = solid.block.box.min()[0] / unit;
  const double outer = solid.block.box.max()[0] / unit;
  if (solid.sphere)
    return occ::addSphere(0, 0, 0, outer);
  const int cylinder = occ::addCylinder(0, 0, -sizes[2] / 2, 0, 0, sizes[2], outer);
  if (inner == 0)
    return cylinder;
  gmsh::vectorpair ring;
  std::vector<gmsh::vectorpair> origins;
  occ::cut({{3, cylinder}}, {{3, occ::addCylinder(0, 0, -sizes[2], 0, 0, 2 * sizes[2], inner)}},
           ring, origins);
  return ring.front().second;
}

/// The tags of a solid's volumes.
std::vector<int> add_solid(const geometry::Solid& solid, const Scaling& scaling) {
  if (solid.block.mesh) {
    geometry::CellMesh boundary =
        geometry::placed(solid.block, solid.block.mesh->boundary().whole());
    for (Vec3& node : boundary.nodes)
      node = scaling.to_gmsh(node);
    return add_faceted_solids(std::move(boundary));
  }
  const gmsh::vectorpair shape{{3, add_shape(solid, scaling.unit)}};
  const Eigen::AngleAxisd turn(solid.block.chart.axes);
  const Vec3 center = scaling.to_gmsh(solid.block.bounds().center());
  occ::rotate(shape, 0, 0, 0, turn.axis()[0], turn.axis()[1], turn.axis()[2], turn.angle());
  occ::translate(shape, center[0], center[1], center[2]);
  return {shape.front().second};
}

/// The region of each of Gmsh's volumes.
std::map<int, int> build_geometry(const std::vector<geometry::Solid>& solids,
                                  const geometry::Box& box, const Scaling& scaling) {
  gmsh::vectorpair tags;
  std::vector<int> owners{air};
  for (int s = 0; s < count(solids); ++s)
    for (const int tag : add_solid(solids[s], scaling)) {
      tags.emplace_back(3, tag);
      owners.push_back(s);
    }
  gmsh::vectorpair volumes;
  std::vector<gmsh::vectorpair> pieces;
  occ::fragment({{3, add_box(box.sizes() / scaling.unit)}}, tags, volumes, pieces);
  occ::synchronize();

  std::map<int, int> regions;
  for (int k = 0; k < count(pieces); ++k)
    for (const auto& piece : pieces[k])
      regions[piece.second] = owners[k];
  return regions;
}

/// The numbers of these faces are in no file, so one that fails is named by its place.
void generate_cells(const Scaling& scaling) {
  try {
    run_mesher([] { gmsh::model::mesh::generate(3); });
  } catch (const UnmeshableFace& face) {
    throw InputError(
        {}, fmt::format("Gmsh cannot mesh the face of a magnet or of iron around [{:.4g}] mm: {}.\n"
                        "Look there for solids that touch only along a line or nearly touch, and "
                        "close or widen that gap.",
                        fmt::join(Vec3(1000 * scaling.to_space(face.center)), ", "), face.what()));
  }
}

/// By their tags.
Points read_nodes(const Scaling& scaling) {
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> parameters;
  gmsh::model::mesh::getNodes(tags, coordinates, parameters, -1, -1, false, false);
  Points nodes(1 + *std::max_element(tags.begin(), tags.end()), Vec3::Zero());
  for (int k = 0; k < count(tags); ++k)
    nodes[tags[k]] = scaling.to_space(Vec3(&coordinates[3 * k]));
  return nodes;
}

/// The tags of the nodes of an entity's elements, one after the other.
std::vector<std::size_t> read_elements(int gmsh_type, int entity) {
  std::vector<std::size_t> elements;
  std::vector<std::size_t> nodes;
  gmsh::model::mesh::getElementsByType(gmsh_type, elements, nodes, entity);
  return nodes;
}

/// With straight edges.
std::vector<Tetrahedron> read_cells(const std::map<int, int>& regions, const Scaling& scaling) {
  const Points nodes = read_nodes(scaling);
  std::vector<Tetrahedron> cells;
  std::vector<Name> edges;
  for (const auto& [volume, region] : regions) {
    const std::vector<std::size_t> corners = read_elements(4, volume);
    if (corners.empty())
      throw std::runtime_error("a volume has no cells");
    for (auto own = corners.begin(); own != corners.end(); own += 4) {
      Tetrahedron& cell = cells.emplace_back();
      cell.region = region;
      for (int i = 0; i < 4; ++i) {
        cell.nodes[i] = static_cast<int>(own[i]);
        cell.positions.col(i) = nodes[own[i]];
      }
      for (int e = 0; e < 6; ++e) {
        const auto [a, b] = ReferenceTetrahedron::edges[e];
        edges.push_back(std::max<Name>(own[a], own[b]) << 32 | std::min(own[a], own[b]));
        cell.positions.col(4 + e) = (nodes[own[a]] + nodes[own[b]]) / 2;
      }
    }
  }
  std::vector<int> numbers;
  linalg::distinct(edges, numbers);
  for (int k = 0; k < count(numbers); ++k)
    cells[k / 6].nodes[4 + k % 6] = count(nodes) + numbers[k];
  return cells;
}

/// Gmsh raises only its surfaces to the second order, since the volumes would take it long.
void follow_curved_faces(std::vector<Tetrahedron>& cells, const Scaling& scaling) {
  gmsh::vectorpair volumes;
  gmsh::model::getEntities(volumes, 3);
  gmsh::model::mesh::clear(volumes);
  run_mesher([] { gmsh::model::mesh::setOrder(2); });
  const Points nodes = read_nodes(scaling);
  const std::vector<std::size_t> triangles = read_elements(9, -1);
  // That has numbered the nodes anew, so an edge goes by the middle of its chord.
  const auto key = [](const Vec3& point) { return std::array{point[0], point[1], point[2]}; };
  std::map<std::array<double, 3>, std::size_t> middles;
  for (auto own = triangles.begin(); own != triangles.end(); own += 6)
    for (int e = 0; e < 3; ++e)
      middles[key((nodes[own[e]] + nodes[own[(e + 1) % 3]]) / 2)] = own[3 + e];
  for (Tetrahedron& cell : cells)
    for (int i = 4; i < Tetrahedron::n_nodes; ++i)
      if (const auto found = middles.find(key(cell.positions.col(i))); found != middles.end())
        cell.positions.col(i) = nodes[found->second];
}

/// Whether the curved edges squeeze some part of a cell nearly flat.
bool is_crushed(const Tetrahedron& cell, bool at_corners) {
  Eigen::Vector4d volumes;
  for (int q = 0; q < Tetrahedron::n_points; ++q)
    volumes[q] = cell.sample(q).volume;
  const ReferenceTetrahedron& reference = reference_tetrahedron();
  static const Eigen::Matrix4d to_corners = reference.points.inverse();
  for (int corner = 0; corner < 4 && at_corners; ++corner) {
    Mat3 jacobian = Mat3::Zero();
    for (int q = 0; q < Tetrahedron::n_points; ++q)
      jacobian +=
          to_corners(q, corner) * reference.gradients[q].lazyProduct(cell.positions.transpose());
    if (jacobian.determinant() / (6 * Tetrahedron::n_points) < 0.05 * volumes.maxCoeff())
      return true;
  }
  return !(volumes.minCoeff() > 0.2 * volumes.maxCoeff());
}

/// In a narrow gap a curved edge can push through the cell beside it.
void straighten_crushed_cells(std::vector<Tetrahedron>& cells, bool at_corners) {
  const auto crushed = [&](const Tetrahedron& cell) { return is_crushed(cell, at_corners); };
  std::set<int> straight;
  for (int before = -1; before != count(straight);) {
    before = count(straight);
    for (Tetrahedron& cell : cells) {
      for (int e = 0; e < 6; ++e)
        if (straight.count(cell.nodes[4 + e]) > 0)
          cell.positions.col(4 + e) =
              cell.positions(Eigen::all, ReferenceTetrahedron::edges[e]).rowwise().mean();
      if (crushed(cell))
        straight.insert(cell.nodes.begin() + 4, cell.nodes.end());
    }
  }
  if (std::any_of(cells.begin(), cells.end(), crushed))
    throw std::runtime_error("some cells are flat");
}

} // namespace

std::vector<Tetrahedron> mesh_with_air(const std::vector<geometry::Solid>& solids,
                                       const geometry::Box& box,
                                       const std::function<double(const Vec3&)>& size,
                                       bool to_be_halved) {
  const Scaling scaling{box.center(), box.sizes().maxCoeff() / 100};
  std::vector<Tetrahedron> cells;
  const std::optional<std::string> cause = with_gmsh([&] {
    set_options();
    const std::map<int, int> regions = build_geometry(solids, box, scaling);
    gmsh::model::mesh::setSizeCallback([&](int /*dim*/, int /*tag*/, double x, double y, double z) {
      return size(scaling.to_space({x, y, z})) / scaling.unit;
    });
    generate_cells(scaling);
    cells = read_cells(regions, scaling);
    const auto round = [](const geometry::Solid& solid) { return solid.block.chart.cylindrical; };
    if (std::any_of(solids.begin(), solids.end(), round))
      follow_curved_faces(cells, scaling);
    straighten_crushed_cells(cells, to_be_halved);
  });
  if (!cause)
    return cells;
  throw RunError("the air around the magnets and the iron could not be meshed: " + *cause +
                 ".\nLook for solids that touch only along a line or nearly touch, and close or "
                 "widen that gap.");
}

} // namespace lenz::mesh
