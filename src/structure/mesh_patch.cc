#include "lenz/structure/mesh_patch.h"

#include "lenz/geometry/mesh_shape.h"
#include "lenz/geometry/sheets.h"
#include "lenz/structure/shell_element.h"
#include "lenz/structure/solid_element.h"

#include <map>

namespace lenz::structure {
namespace {

using geometry::Cell;
using geometry::CellMesh;
using geometry::CellTree;

class MeshShell : public MeshPatch {
public:
  /// `cells` all face like their sheets, and `normals` has those of each one's nodes.
  MeshShell(const model::Part& part, CellMesh cells, std::vector<Points> normals, int first)
      : MeshPatch(part, std::move(cells), first), normals_(std::move(normals)) {}

  std::vector<int> triples(int cell) const override {
    return turning_triples(mesh().cells[cell].nodes, first_);
  }

  ElementMatrices element(int cell, const model::Material& material,
                          const Thinning& thinning) const override {
    return shell_element(nodes_of(cell), thickness(cell), material, thinning);
  }

  Stencil stencil(const Vec3& position) const override {
    const CellTree::Hit hit = tree_.nearest(position);
    const Cell& cell = tree_.cell(hit);
    const geometry::Shapes shapes = geometry::shape_functions(cell.kind, hit.coordinates);
    Stencil stencil{{}, hit.position};
    for (int k = 0; k < count(cell.nodes); ++k)
      if (std::abs(shapes(k, 0)) > 1e-13)
        stencil.add_turning_node(first_ + cell.nodes[k], shapes(k, 0));
    return stencil;
  }

  Stencil node_stencil(int node) const override {
    return Stencil::of_turning_node(first_ + node, mesh().nodes[node]);
  }

  Points tie_points() const override {
    Points points;
    std::vector<bool> done(n_nodes(), false);
    for (int c = 0; c < n_cells(); ++c)
      for (int k = 0; k < count(normals_[c]); ++k)
        if (const int node = mesh().cells[c].nodes[k]; !done[node]) {
          done[node] = true;
          ShellNode{mesh().nodes[node], normals_[c][k]}.add_fibre(thickness(c), points);
        }
    return points;
  }

private:
  double thickness(int cell) const { return block_.mesh->thicknesses()[mesh().cells[cell].region]; }

  ShellCell nodes_of(int cell) const {
    ShellCell nodes;
    for (const int node : mesh().cells[cell].nodes)
      nodes.push_back({mesh().nodes[node], normals_[cell][nodes.size()]});
    return nodes;
  }

  std::vector<Points> normals_;
};

class MeshSolid : public MeshPatch {
public:
  using MeshPatch::MeshPatch;

  std::vector<int> triples(int cell) const override {
    std::vector<int> all = mesh().cells[cell].nodes;
    for (int& triple : all)
      triple += first_;
    return all;
  }

  ElementMatrices element(int index, const model::Material& material,
                          const Thinning& thinning) const override {
    const Cell& cell = mesh().cells[index];
    Eigen::Matrix3Xd nodes(3, count(cell.nodes));
    for (int k = 0; k < count(cell.nodes); ++k)
      nodes.col(k) = mesh().nodes[cell.nodes[k]];
    return solid_element(cell.kind, nodes, material, share_left(cell.kind, nodes, thinning));
  }

  // A point just outside is extrapolated to, so that a rigid turn moves it rightly.
  Stencil stencil(const Vec3& position) const override {
    const CellTree::Hit hit = tree_.nearest(position, 0.05 * block_.thickness());
    if (hit.cell < 0)
      return turning_stencil(position);
    const Cell& cell = tree_.cell(hit);
    Vec3 at = hit.coordinates;
    for (int step = 0; step < 3 && hit.distance > 0; ++step) {
      const geometry::CellPoint here = mesh().at(cell, at);
      at += here.tangents.inverse() * (position - here.position);
    }
    const geometry::Shapes shapes = geometry::shape_functions(
        cell.kind, geometry::excess(cell.kind, at) < 0.5 ? at : hit.coordinates);
    Stencil stencil;
    for (int k = 0; k < count(cell.nodes); ++k)
      if (std::abs(shapes(k, 0)) > 1e-10) {
        stencil.terms.push_back({first_ + cell.nodes[k], shapes(k, 0), 0});
        stencil.anchor += shapes(k, 0) * mesh().nodes[cell.nodes[k]];
      }
    return stencil;
  }

  /// The mean displacement, and half the mean curl, of a piece as wide as the wall is thick.
  Stencil turning_stencil(const Vec3& position) const override {
    const auto [near, far] = block_.wall_at(position, 0);
    const double reach = std::min(0.4 * (far - near).norm(), block_.thickness());
    const Vec3 closest = block_.closest_point(position);
    const Vec3 towards = (near + far) / 2 - closest;
    const Vec3 middle = closest + std::min(towards.norm(), 1.25 * reach) * towards.normalized();
    std::map<int, Stencil::Term> terms;
    Stencil arm;
    for (const Vec3& corner : geometry::reference_cell(geometry::CellKind::hexahedron).nodes) {
      const CellTree::Hit hit = tree_.nearest(middle + reach * (2 * corner - Vec3::Ones()));
      const Cell& cell = tree_.cell(hit);
      const geometry::Shapes shapes = geometry::shape_functions(cell.kind, hit.coordinates);
      const Mat3 inverse = mesh().at(cell, hit.coordinates).tangents.inverse();
      for (int k = 0; k < count(cell.nodes); ++k) {
        const int triple = first_ + cell.nodes[k];
        Stencil::Term& term = terms.try_emplace(triple, Stencil::Term{triple, 0, 0}).first->second;
        term.shift += shapes(k, 0) / 27;
        term.curl += inverse.transpose() * shapes.block<1, 3>(k, 1).transpose() / (2 * 27);
      }
      arm.anchor += hit.position / 27;
    }
    for (const auto& entry : terms)
      arm.terms.push_back(entry.second);
    return arm;
  }

  Stencil node_stencil(int node) const override {
    return {{{first_ + node, 1, 0}}, mesh().nodes[node]};
  }

  Points tie_points() const override { return mesh().nodes; }
};

} // namespace

std::vector<Stencil> MeshPatch::stencils_within(const model::Circle& circle) const {
  std::vector<Stencil> stencils;
  for (int node = 0; node < n_nodes(); ++node)
    if (circle.distance(mesh().nodes[node]) < 5e-4 * circle.diameter)
      stencils.push_back(node_stencil(node));
  return stencils;
}

std::shared_ptr<const MeshPatch> mesh_patch(const model::Part& part, CellMesh cells, int first) {
  cells.sort_in_space();
  cells.compact();
  if (cells.dimension() == 3)
    return std::make_shared<MeshSolid>(part, std::move(cells), first);
  CellMesh facing{cells.nodes, {}};
  std::vector<Points> normals;
  for (const geometry::Sheet& sheet : geometry::sheets(cells)) {
    const Points of_sheet = geometry::node_normals(sheet.mesh);
    for (const Cell& cell : sheet.mesh.cells) {
      normals.emplace_back();
      for (int& node : facing.cells.emplace_back(cell).nodes) {
        normals.back().push_back(of_sheet[node]);
        node = sheet.origins[node];
      }
    }
  }
  return std::make_shared<MeshShell>(part, std::move(facing), std::move(normals), first);
}

} // namespace lenz::structure
