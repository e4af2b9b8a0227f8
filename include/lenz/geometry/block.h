#pragma once

#include "lenz/core/communicator.h"

#include <array>
#include <memory>
#include <optional>

namespace lenz::geometry {

using Box = Eigen::AlignedBox3d;
class MeshShape;

/// The box around those of all ranks. Collective.
Box merged(const Box& own, const Communicator& comm);

/// The two halves of a box along one coordinate.
std::array<Box, 2> halves(const Box& box, int direction);

/// Right-handed coordinates in space: (x, y, z) along `axes`, or (r, θ, z) about the third axis
/// with θ in [-π, π] from the first.
struct Chart {
  Vec3 origin = Vec3::Zero();
  Mat3 axes = Mat3::Identity();
  bool cylindrical = false;

  Vec3 position(const Vec3& coordinates) const;
  Vec3 coordinates(const Vec3& position) const;
  /// The unit vectors along the three coordinate lines, as columns.
  Mat3 directions(const Vec3& coordinates) const;
  /// Metres per unit of each coordinate.
  Vec3 metric(const Vec3& coordinates) const { return {1, cylindrical ? coordinates[0] : 1, 1}; }
};

/// The solid that fills a box of coordinates: a cuboid, cylinder, ring, tube or sector of a tube.
/// If it has a mesh, it is only that part of the box.
struct Block {
  Chart chart;
  Box box;
  std::shared_ptr<const MeshShape> mesh; ///< in the chart's coordinates, which are Cartesian

  /// Whether the second coordinate runs all the way round.
  bool closed() const { return chart.cylindrical && box.sizes()[1] > 2 * pi - 1e-9; }
  /// Lengths along the three coordinates, through the middle of the box.
  Vec3 lengths() const { return box.sizes().cwiseProduct(chart.metric(box.center())); }
  double volume() const;
  /// The middle one of its three outer dimensions.
  double width() const;

  /// The coordinate that crosses the wall of a plate or tube.
  int thickness_direction() const;
  double thickness() const;
  /// The ends of a line through the wall at a position; without a mesh, along one coordinate.
  std::array<Vec3, 2> wall_at(const Vec3& position, int direction) const;

  Vec3 closest_point(const Vec3& position) const;
  /// The distance to the surface, negative inside.
  double signed_distance(const Vec3& position) const;
  /// The distance to the nearest edge. Of a sector, only the arcs count, as whole circles.
  double edge_distance(const Vec3& position) const;

  /// A box in space that holds the block.
  Box bounds() const;
  /// Points along the block's edges, at most `spacing` apart.
  Points edge_points(double spacing) const;
};

/// Axes whose third is `axis`: the shortest rotation of x, y, z that gets there.
Mat3 axes_along(const Vec3& axis);

Block cuboid(const Vec3& center, const Mat3& axes, const Vec3& size);
/// A cylinder, ring or tube about the third axis; with `arc` below 2π, a sector around the first.
Block annulus(const Vec3& center, const Mat3& axes, double inner_diameter, double outer_diameter,
              double length, double arc = 2 * pi);

Block meshed(const Vec3& origin, const Mat3& axes, std::shared_ptr<const MeshShape> mesh);

/// The same solid in other coordinates, if it is a box in those too.
std::optional<Block> expressed_in(const Chart& chart, const Block& block);

/// Whether two blocks are boxes in one chart, so that one grid can fill both.
bool aligned(const Block& a, const Block& b);

/// The face that two aligned blocks share.
struct Contact {
  Box face;
  int normal = 0; ///< the coordinate that is constant on it
};
std::optional<Contact> contact(const Block& a, const Block& b);

/// Lengths below this are rounding errors of the block's position [m].
double resolution(const Block& block);

/// Points in a block, each with the volume that it stands for. They integrate polynomials of the
/// second degree.
std::vector<std::pair<Vec3, double>> volume_samples(const Block& block);

/// Integrals over a solid of unit density, about a point.
struct Moments {
  double volume = 0;
  Vec3 first = Vec3::Zero();
  Mat3 inertia = Mat3::Zero();

  void operator+=(const Moments& other) {
    volume += other.volume;
    first += other.first;
    inertia += other.inertia;
  }
};
Moments moments(const Block& block, const Vec3& about);

} // namespace lenz::geometry
