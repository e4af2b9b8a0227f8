#include "lenz/magnetics/sources/closed_form.h"

#include "charges.h"
#include "lenz/geometry/mesh_shape.h"
#include "lenz/kernels/kernels.h"

namespace lenz::magnetics {

namespace {

void add_closed_form(const geometry::Block& block, const Vec3& J, const Points& points, Points& B) {
  if (points.empty())
    return;
  const Mat3& axes = block.chart.axes;
  kernels::Magnet magnet{};
  Vec3::Map(magnet.center.data()) = block.bounds().center();
  Mat3::Map(magnet.axes.data()) = axes;
  Vec3::Map(magnet.half.data()) = block.box.sizes() / 2;
  Vec3::Map(magnet.polarisation.data()) = J;
  const kernels::Kernels& loops = kernels::fastest();
  if (!block.chart.cylindrical)
    return loops.add_cuboid(magnet, count(points), points.front().data(), B.front().data());
  for (const double radius : {block.box.max()[0], block.box.min()[0]}) {
    magnet.half[0] = radius;
    if (radius > 0)
      loops.add_cylinder(magnet, count(points), points.front().data(), B.front().data());
    Vec3::Map(magnet.polarisation.data()) = -J;
  }
}

} // namespace

FieldTerm polarised_block(const geometry::Block& block, const Vec3& polarisation) {
  const Vec3 J = block.chart.axes.transpose() * polarisation;
  if (!block.mesh)
    return {block.bounds(),
            [block, J](const Points& points, Points& B) { add_closed_form(block, J, points, B); }};
  return {block.bounds(), [block, J, charges = Charges(block.mesh->boundary().mesh(), J)](
                              const Points& points, Points& B) {
            for (std::size_t i = 0; i < points.size(); ++i) {
              const Vec3 p = block.chart.coordinates(points[i]);
              B[i] += block.chart.axes *
                      (charges.flux_density(p) + (block.mesh->contains(p) ? 1 : 0) * J);
            }
          }};
}

} // namespace lenz::magnetics
