#include "lenz/structure/mesh_patch.h"

#include "lenz/geometry/mesh_shape.h"
#include "lenz/mesh/mesh_shares.h"
#include "lenz/structure/elements/shell_element.h"
#include "lenz/structure/elements/solid_element.h"

#include <map>

namespace lenz::structure {
namespace {

using geometry::Cell;
using geometry::CellMesh;
using Hit = geometry::CellTree::Hit;

class MeshShell : public MeshPatch {
public:
  MeshShell(const model::Part& part, CellMesh cells, int first, const Communicator& comm)
      : MeshPatch(part, std::move(cells), first, comm), torn_(geometry::torn(mesh())),
        normals_(mesh::node_normals(torn_, comm)) {}

  std::vector<int> triples(int cell) const override { return turning_triples(numbers(cell)); }

  ElementMatrices element(int index, const model::Material& material,
                          const Thinning& thinning) const override {
    const Cell& cell = torn_.cells[index];
    ShellCell nodes;
    for (const int node : cell.nodes)
      nodes.push_back({torn_.nodes[node], normals_[node]});
    return shell_element(nodes, thickness(cell), material, thinning);
  }

  std::vector<Stencil> stencils(const Points& positions, bool /*turning*/) const override {
    const Found found = nearest(positions);
    std::vector<Stencil> all;
    for (const Hit& hit : found.hits) {
      const Cell& cell = found.mesh.cells[hit.cell];
      const geometry::Shapes shapes = geometry::shape_functions(cell.kind, hit.coordinates);
      Stencil& stencil = all.emplace_back(Stencil{{}, hit.position});
      for (int k = 0; k < count(cell.nodes); ++k)
        if (std::abs(shapes(k, 0)) > 1e-13)
          stencil.add_turning_node(found.numbers[cell.nodes[k]], shapes(k, 0));
    }
    return all;
  }

  Points tie_points() const override {
    const mesh::Numbering fibres(torn_.names, comm());
    int next = fibres.layout().owned.begin;
    Points points;
    for (const Cell& cell : torn_.cells)
      for (const int node : cell.nodes)
        if (fibres.numbers()[node] == next) {
          ++next;
          ShellNode{torn_.nodes[node], normals_[node]}.add_fibre(thickness(cell), points);
        }
    return points;
  }

private:
  Stencil node_stencil(int number, const Vec3& position) const override {
    return Stencil::of_turning_node(number, position);
  }

  double thickness(const Cell& cell) const { return block_.mesh->thicknesses()[cell.region]; }

  CellMesh torn_; ///< each sheet has nodes of its own
  Points normals_;
};

class MeshSolid : public MeshPatch {
public:
  using MeshPatch::MeshPatch;

  std::vector<int> triples(int cell) const override { return numbers(cell); }

  ElementMatrices element(int index, const model::Material& material,
                          const Thinning& thinning) const override {
    const Cell& cell = mesh().cells[index];
    Eigen::Matrix3Xd nodes(3, count(cell.nodes));
    for (int k = 0; k < count(cell.nodes); ++k)
      nodes.col(k) = mesh().nodes[cell.nodes[k]];
    return solid_element(cell.kind, nodes, material, share_left(cell.kind, nodes, thinning));
  }

  std::vector<Stencil> stencils(const Points& positions, bool turning) const override {
    const Found near = nearest(turning ? Points() : positions, 0.05 * block_.thickness());
    std::vector<Stencil> all(positions.size());
    std::vector<int> on_arms;
    Points samples;
    for (int p = 0; p < count(positions); ++p)
      if (turning || near.hits[p].cell < 0) {
        on_arms.push_back(p);
        add_samples(positions[p], samples);
      } else {
        all[p] = point_stencil(near, near.hits[p], positions[p]);
      }
    const Found sampled = nearest(samples);
    for (int k = 0; k < count(on_arms); ++k)
      all[on_arms[k]] = mean_stencil(sampled, &sampled.hits[n_samples * k]);
    return all;
  }

  Points tie_points() const override {
    Points points;
    for (int node = 0; node < count(mesh().nodes); ++node)
      if (owns(node))
        points.push_back(mesh().nodes[node]);
    return points;
  }

private:
  static constexpr int n_samples = 27;

  // A point just outside is extrapolated to, so that a rigid turn moves it rightly.
  static Stencil point_stencil(const Found& found, const Hit& hit, const Vec3& position) {
    const Cell& cell = found.mesh.cells[hit.cell];
    Vec3 at = hit.coordinates;
    for (int step = 0; step < 3 && hit.distance > 0; ++step) {
      const geometry::CellPoint here = found.mesh.at(cell, at);
      at += here.tangents.inverse() * (position - here.position);
    }
    const geometry::Shapes shapes = geometry::shape_functions(
        cell.kind, geometry::excess(cell.kind, at) < 0.5 ? at : hit.coordinates);
    Stencil stencil;
    for (int k = 0; k < count(cell.nodes); ++k)
      if (std::abs(shapes(k, 0)) > 1e-10) {
        stencil.terms.push_back({found.numbers[cell.nodes[k]], shapes(k, 0), 0});
        stencil.anchor += shapes(k, 0) * found.mesh.nodes[cell.nodes[k]];
      }
    return stencil;
  }

  /// They fill a piece as wide as the wall is thick.
  void add_samples(const Vec3& position, Points& samples) const {
    const auto [near, far] = block_.wall_at(position, 0);
    const double reach = std::min(0.4 * (far - near).norm(), block_.thickness());
    const Vec3 closest = block_.closest_point(position);
    const Vec3 towards = (near + far) / 2 - closest;
    const Vec3 middle = closest + std::min(towards.norm(), 1.25 * reach) * towards.normalized();
    for (const Vec3& corner : geometry::reference_cell(geometry::CellKind::hexahedron).nodes)
      samples.emplace_back(middle + reach * (2 * corner - Vec3::Ones()));
  }

  /// The mean displacement, and half the mean curl, at the samples.
  static Stencil mean_stencil(const Found& found, const Hit* hits) {
    std::map<int, Stencil::Term> terms;
    Stencil arm;
    for (const Hit* hit = hits; hit != hits + n_samples; ++hit) {
      const Cell& cell = found.mesh.cells[hit->cell];
      const geometry::Shapes shapes = geometry::shape_functions(cell.kind, hit->coordinates);
      const Mat3 inverse = found.mesh.at(cell, hit->coordinates).tangents.inverse();
      for (int k = 0; k < count(cell.nodes); ++k) {
        const int triple = found.numbers[cell.nodes[k]];
        Stencil::Term& term = terms.try_emplace(triple, Stencil::Term{triple, 0, 0}).first->second;
        term.shift += shapes(k, 0) / n_samples;
        term.curl += inverse.transpose() * shapes.block<1, 3>(k, 1).transpose() / (2 * n_samples);
      }
      arm.anchor += hit->position / n_samples;
    }
    for (const auto& entry : terms)
      arm.terms.push_back(entry.second);
    return arm;
  }

  Stencil node_stencil(int number, const Vec3& position) const override {
    return {{{number, 1, 0}}, position};
  }
};

} // namespace

MeshPatch::MeshPatch(const model::Part& part, CellMesh cells, int first, const Communicator& comm)
    : block_(part.block), tree_(mesh::balanced(std::move(cells), comm), comm),
      numbering_(mesh().names, comm), first_(first) {}

MeshPatch::Found MeshPatch::nearest(const Points& positions, double reach) const {
  Found found{tree_.nearest(positions, reach)};
  found.numbers = numbering_.look_up(found.mesh.names);
  for (int& number : found.numbers)
    number += first_;
  return found;
}

std::vector<int> MeshPatch::numbers(int cell) const {
  std::vector<int> all = mesh().cells[cell].nodes;
  for (int& node : all)
    node = first_ + numbering_.numbers()[node];
  return all;
}

std::vector<Stencil> MeshPatch::node_stencils(const CellMesh& cells) const {
  std::vector<Stencil> stencils;
  for (const int number : numbering_.look_up(cells.names))
    stencils.push_back(node_stencil(first_ + number, cells.nodes[stencils.size()]));
  return stencils;
}

std::vector<Stencil> MeshPatch::stencils_within(const model::Circle& circle) const {
  CellMesh within;
  for (int node = 0; node < count(mesh().nodes); ++node)
    if (owns(node) && circle.distance(mesh().nodes[node]) < 5e-4 * circle.diameter) {
      within.nodes.push_back(mesh().nodes[node]);
      within.names.push_back(mesh().name(node));
    }
  return node_stencils({comm().gather(within.nodes), {}, comm().gather(within.names)});
}

std::shared_ptr<const MeshPatch> mesh_patch(const model::Part& part, CellMesh cells, int first,
                                            const Communicator& comm) {
  if (part.block.mesh->is_surface())
    return std::make_shared<MeshShell>(part, std::move(cells), first, comm);
  return std::make_shared<MeshSolid>(part, std::move(cells), first, comm);
}

} // namespace lenz::structure
