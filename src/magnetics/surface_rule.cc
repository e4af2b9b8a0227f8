#include "surface_rule.h"

#include "lenz/core/quadrature.h"
#include "lenz/geometry/mesh_shape.h"
#include "lenz/geometry/refinement.h"

namespace lenz::magnetics {
namespace {

using geometry::Block;

class SurfacePatches : public SurfaceRule {
public:
  SurfacePatches(const Block& block, const std::vector<Block>& neighbours)
      : block_(block), neighbours_(neighbours), finest_(std::cbrt(block.volume()) / 8) {
    const double depth = block.lengths().minCoeff() / 1000;
    if (block.mesh)
      add_boundary(depth);
    else
      add_faces(depth);
    for (Vec3& area : areas)
      area *= block.volume() / block_.volume();
  }

private:
  void add_boundary(double depth) {
    const geometry::CellMesh boundary =
        geometry::bisected(geometry::placed(block_, block_.mesh->boundary().mesh()),
                           [&](const Vec3& middle, int /*origin*/) {
                             double size = std::numeric_limits<double>::infinity();
                             for (const Block& other : neighbours_)
                               size = std::min(size, other.edge_distance(middle));
                             return std::max(size, finest_);
                           });
    for (const geometry::Cell& cell : boundary.cells)
      for (int q = 0; q < count(cell.reference().points); ++q) {
        const geometry::CellPoint at = boundary.at(cell, cell.reference().points[q]);
        points.emplace_back(at.position - depth * at.area().normalized());
        areas.emplace_back(cell.reference().weights[q] * at.area());
      }
  }

  void add_faces(double depth) {
    const bool solid_core = block_.closed() && block_.box.min()[0] == 0;
    const Vec3 inset = depth * Vec3(1, block_.closed() ? 0 : 1, 1);
    geometry::Box& box = block_.box;
    box = {box.min() + inset, box.max() - inset};
    if (solid_core)
      box.min()[0] = 0;
    for (int d = 0; d < 3; ++d)
      for (const double side : {-1, 1}) {
        geometry::Box face = box;
        face.min()[d] = face.max()[d] = side < 0 ? box.min()[d] : box.max()[d];
        if (!(block_.closed() && d == 1) && block_.chart.metric(face.max())[1] > 0)
          add(face, d, side);
      }
  }

  void add(const geometry::Box& patch, int normal, double side) {
    const Vec3 sides = patch.sizes().cwiseProduct(block_.chart.metric(patch.max()));
    const Vec3 middle = block_.chart.position(patch.center());
    int longest = 0;
    const double size = sides.maxCoeff(&longest);
    const bool bent = block_.chart.cylindrical && patch.sizes()[1] > 0.51 * pi;
    const auto near = [&](const Block& other) { return other.edge_distance(middle) < size; };
    if (bent || (size > finest_ && std::any_of(neighbours_.begin(), neighbours_.end(), near))) {
      for (const geometry::Box& half : geometry::halves(patch, bent ? 1 : longest))
        add(half, normal, side);
      return;
    }
    static const Quadrature rule = gauss_rule(3);
    const int a = (normal + 1) % 3;
    const int b = (normal + 2) % 3;
    for (int k = 0; k < 9; ++k) {
      Vec3 at = patch.min();
      at[a] += rule.points[k % 3] * patch.sizes()[a];
      at[b] += rule.points[k / 3] * patch.sizes()[b];
      const Vec3 lengths = patch.sizes().cwiseProduct(block_.chart.metric(at));
      points.push_back(block_.chart.position(at));
      areas.emplace_back(side * rule.weights[k % 3] * rule.weights[k / 3] * lengths[a] *
                         lengths[b] * block_.chart.directions(at).col(normal));
    }
  }

  Block block_;
  const std::vector<Block>& neighbours_;
  double finest_;
};

} // namespace

SurfaceRule surface_rule(const Block& block, const std::vector<Block>& neighbours) {
  SurfacePatches patches(block, neighbours);
  return {std::move(patches.points), std::move(patches.areas)};
}

} // namespace lenz::magnetics
