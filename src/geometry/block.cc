#include "lenz/geometry/block.h"

#include "lenz/core/quadrature.h"
#include "lenz/geometry/mesh_shape.h"

#include <set>

namespace lenz::geometry {
namespace {

/// Points along the edges of a mesh. One that has none gives some nodes of its boundary.
Points outline_points(const MeshShape& shape, double spacing) {
  Points points;
  const CellMesh& edges = shape.edges().mesh();
  for (const Cell& edge : edges.cells)
    for (int k = 0, n = 1 + static_cast<int>(edges.diameter(edge) / spacing); k <= n; ++k)
      points.push_back(edges.at(edge, Vec3::UnitX() * k / n).position);
  if (!points.empty())
    return points;
  std::set<std::array<long, 3>> cubes;
  const auto step = [&](double x) { return std::lround(4 * x / spacing); };
  for (const Vec3& node : shape.boundary().mesh().nodes)
    if (cubes.insert({step(node[0]), step(node[1]), step(node[2])}).second)
      points.push_back(node);
  return points;
}

} // namespace

Box merged(const Box& own, const Communicator& comm) {
  Box all;
  for (const Box& box : comm.gather(std::vector{own}))
    all.extend(box);
  return all;
}

std::array<Box, 2> halves(const Box& box, int direction) {
  std::array<Box, 2> both{box, box};
  both[0].max()[direction] = both[1].min()[direction] = box.center()[direction];
  return both;
}

Vec3 Chart::position(const Vec3& c) const {
  return origin +
         axes * (cylindrical ? Vec3(c[0] * std::cos(c[1]), c[0] * std::sin(c[1]), c[2]) : c);
}

Vec3 Chart::coordinates(const Vec3& position) const {
  const Vec3 p = axes.transpose() * (position - origin);
  return cylindrical ? Vec3(p.head<2>().norm(), std::atan2(p.y(), p.x()), p.z()) : p;
}

Mat3 Chart::directions(const Vec3& coordinates) const {
  return cylindrical ? Mat3(axes * Eigen::AngleAxisd(coordinates[1], Vec3::UnitZ())) : axes;
}

double Block::volume() const {
  return mesh ? mesh->volume() : lengths().prod();
}

double Block::thickness() const {
  return mesh ? mesh->thickness() : box.sizes()[thickness_direction()];
}

std::array<Vec3, 2> Block::wall_at(const Vec3& position, int direction) const {
  const Vec3 at = chart.coordinates(position);
  std::array<Vec3, 2> ends{at, at};
  ends[0][direction] = box.min()[direction];
  ends[1][direction] = box.max()[direction];
  if (mesh)
    ends = mesh->wall_at(at);
  return {chart.position(ends[0]), chart.position(ends[1])};
}

double Block::width() const {
  Vec3 sides = box.sizes();
  if (chart.cylindrical)
    sides[0] = sides[1] = 2 * box.max()[0];
  return sides.sum() - sides.maxCoeff() - sides.minCoeff();
}

int Block::thickness_direction() const {
  int direction = 0;
  if (!chart.cylindrical) // of equal sizes the last counts, so that a square bar lies in x and y
    for (int d = 1; d < 3; ++d)
      if (box.sizes()[d] <= box.sizes()[direction] * (1 + 1e-9))
        direction = d;
  return direction;
}

Vec3 Block::closest_point(const Vec3& position) const {
  Vec3 c = chart.coordinates(position);
  if (mesh)
    return mesh->contains(c) ? position : chart.position(mesh->boundary().nearest(c).position);
  if (chart.cylindrical)
    c[0] *= std::cos(c[1] - std::clamp(c[1], box.min()[1], box.max()[1]));
  return chart.position(c.cwiseMax(box.min()).cwiseMin(box.max()));
}

double Block::signed_distance(const Vec3& position) const {
  const Vec3 c = chart.coordinates(position);
  if (mesh)
    return (mesh->contains(c) ? -1 : 1) * mesh->boundary().nearest(c).distance;
  Vec3 depth = (c - box.min()).cwiseMin(box.max() - c);
  if (depth.minCoeff() < 0)
    return (closest_point(position) - position).norm();
  if (!chart.cylindrical)
    return -depth.minCoeff();
  if (box.min()[0] == 0)
    depth[0] = box.max()[0] - c[0];
  depth[1] = closed() ? depth[0] : c[0] * std::sin(std::min(depth[1], pi / 2));
  return -depth.minCoeff();
}

double Block::edge_distance(const Vec3& position) const {
  const Vec3 c = chart.coordinates(position);
  if (mesh)
    return mesh->edges().nearest(c).distance;
  Vec3 to_face = (c - box.min()).cwiseAbs().cwiseMin((c - box.max()).cwiseAbs());
  if (chart.cylindrical)
    return std::hypot(box.min()[0] > 0 ? to_face[0] : c[0] - box.max()[0], to_face[2]);
  // Along its own direction an edge is no farther than the block is.
  double squared = std::numeric_limits<double>::infinity();
  for (int d = 0; d < 3; ++d) {
    const bool within = box.min()[d] < c[d] && c[d] < box.max()[d];
    squared = std::min(squared, to_face.squaredNorm() - (within ? square(to_face[d]) : 0));
  }
  return std::sqrt(std::max(squared, 0.0));
}

Box Block::bounds() const {
  Vec3 center = chart.position(box.center());
  Vec3 half = chart.axes.cwiseAbs() * box.sizes() / 2;
  if (chart.cylindrical) {
    const Vec3 axis = chart.axes.col(2);
    center = chart.origin + box.center()[2] * axis;
    half = axis.cwiseAbs() * box.sizes()[2] / 2 +
           box.max()[0] * (1 - axis.array().square()).max(0).sqrt().matrix();
  }
  return {center - half, center + half};
}

Points Block::edge_points(double spacing) const {
  Points points;
  if (mesh) {
    for (const Vec3& point : outline_points(*mesh, spacing))
      points.push_back(chart.position(point));
    return points;
  }
  for (int along = 0; along < 3; ++along) {
    if (closed() && along != 1)
      continue;
    for (int corner = 0; corner < 8; ++corner) {
      if ((corner >> along & 1) != 0)
        continue;
      Vec3 c = box.corner(static_cast<Box::CornerType>(corner));
      const double span = box.sizes()[along];
      const double length = span * chart.metric(c)[along];
      const int steps = 4 * static_cast<int>(std::ceil(length / spacing / 4 - 1e-6));
      for (int k = 0; k <= steps && length > 0; ++k) {
        c[along] = box.min()[along] + span * k / steps;
        points.push_back(chart.position(c));
      }
    }
  }
  return points;
}

Mat3 axes_along(const Vec3& axis) {
  const Vec3 normal = Vec3::UnitZ().cross(axis);
  const double angle = std::atan2(normal.norm(), axis.z());
  return Eigen::AngleAxisd(angle, normal.norm() > 0 ? normal.normalized() : Vec3::UnitX()).matrix();
}

Block cuboid(const Vec3& center, const Mat3& axes, const Vec3& size) {
  return {{center, axes, false}, Box(-size / 2, size / 2)};
}

Block annulus(const Vec3& center, const Mat3& axes, double inner_diameter, double outer_diameter,
              double length, double arc) {
  return {{center, axes, true},
          Box(Vec3(inner_diameter, -arc, -length) / 2, Vec3(outer_diameter, arc, length) / 2)};
}

Block meshed(const Vec3& origin, const Mat3& axes, std::shared_ptr<const MeshShape> mesh) {
  return {{origin, axes, false}, mesh->bounds(), std::move(mesh)};
}

double resolution(const Block& block) {
  return 1e-6 * block.bounds().diagonal().norm();
}

std::optional<Block> expressed_in(const Chart& chart, const Block& block) {
  if (block.mesh || chart.cylindrical != block.chart.cylindrical)
    return std::nullopt;
  const Mat3 turn = chart.axes.transpose() * block.chart.axes;
  const Vec3 shift = chart.axes.transpose() * (block.chart.origin - chart.origin);
  Block result{chart, block.box};
  if (!chart.cylindrical) {
    const Mat3 permutation = turn.array().round();
    if ((turn - permutation).norm() > 1e-6)
      return std::nullopt;
    result.box = Box(shift + permutation * block.box.min());
    result.box.extend(shift + permutation * block.box.max());
    return result;
  }
  const bool coaxial = turn.col(2).head<2>().norm() < 1e-6 && //
                       shift.head<2>().norm() < resolution(block);
  if (!coaxial || (!block.closed() && turn(0, 0) < 1 - 1e-12))
    return std::nullopt;
  const double middle = shift.z() + std::round(turn(2, 2)) * block.box.center()[2];
  result.box.translate(Vec3(0, 0, middle - block.box.center()[2]));
  return result;
}

bool aligned(const Block& a, const Block& b) {
  return !a.mesh && !b.mesh && a.chart.cylindrical == b.chart.cylindrical &&
         a.closed() == b.closed() && a.chart.origin == b.chart.origin &&
         a.chart.axes == b.chart.axes;
}

std::optional<Contact> contact(const Block& a, const Block& b) {
  if (!aligned(a, b))
    return std::nullopt;
  const double slack = std::max(resolution(a), resolution(b));
  Box face = a.box.intersection(b.box);
  const Vec3 lengths = face.sizes().cwiseProduct(a.chart.metric(a.box.center()));
  int normal = 0;
  if (std::abs(lengths.minCoeff(&normal)) > slack || (lengths.array() > slack).count() != 2)
    return std::nullopt;
  face.max()[normal] = face.min()[normal];
  return Contact{face, normal};
}

std::vector<std::pair<Vec3, double>> volume_samples(const Block& block) {
  std::vector<std::pair<Vec3, double>> samples;
  if (block.mesh) {
    const CellMesh mesh = block.mesh->tetrahedra();
    const ReferenceCell& rule = reference_cell(CellKind::tetrahedron);
    for (const Cell& cell : mesh.cells)
      for (int q = 0; q < count(rule.points); ++q) {
        const CellPoint at = mesh.at(cell, rule.points[q]);
        samples.emplace_back(block.chart.position(at.position), rule.weights[q] * at.measure(3));
      }
    return samples;
  }
  const Quadrature line = gauss_rule(3);
  const Quadrature round = gauss_rule(16);
  for (Index i = 0; i < line.points.size(); ++i)
    for (Index j = 0; j < round.points.size(); ++j)
      for (Index k = 0; k < line.points.size(); ++k) {
        const Vec3 unit(line.points[i], round.points[j], line.points[k]);
        const Vec3 c = block.box.min() + unit.cwiseProduct(block.box.sizes());
        samples.emplace_back(block.chart.position(c), line.weights[i] * round.weights[j] *
                                                          line.weights[k] * block.box.volume() *
                                                          block.chart.metric(c).prod());
      }
  return samples;
}

Moments moments(const Block& block, const Vec3& about) {
  if (block.mesh) {
    const Moments own = block.mesh->moments(block.chart.coordinates(about));
    const Mat3& axes = block.chart.axes;
    return {own.volume, axes * own.first, axes * own.inertia * axes.transpose()};
  }
  Moments result;
  for (const auto& [position, volume] : volume_samples(block)) {
    const Vec3 r = position - about;
    result += {volume, volume * r, -volume * cross_matrix(r) * cross_matrix(r)};
  }
  return result;
}

} // namespace lenz::geometry
