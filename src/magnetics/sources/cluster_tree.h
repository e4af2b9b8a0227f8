#pragma once

#include "lenz/core/communicator.h"

namespace lenz::magnetics {

/// Sums the fields of many small elements in about logarithmic time, to some 1e-3: a cluster of
/// them that is far enough away is replaced by one packet of point sources.
class ClusterTree {
public:
  static constexpr int packet_size = 64;
  using Packet = Eigen::Array<float, packet_size, 1>;
  using Packets = Eigen::Array<float, packet_size, 3>;

  /// From `reach` off its middle, an element acts as a few point sources of up to three strengths.
  struct Element {
    using Columns = Eigen::Matrix<double, 3, Eigen::Dynamic, 0, 3, 6>;
    Vec3 middle;
    double reach;
    Columns points;
    Columns strengths;
  };

  struct Cluster {
    Range elements; ///< in the tree's order
    std::array<int, 2> halves{-1, -1};
    Vec3 center;
    double reach = 0;
    Packets offsets = Packets::Zero();
    Packets strengths = Packets::Zero();

    /// Whether its packet stands in for its elements there.
    bool is_far(const Vec3& point, double margin) const {
      return (point - center).squaredNorm() > square(reach + margin);
    }
    /// From its sources.
    Packets vectors_to(const Vec3& point) const {
      Packets R;
      for (int d = 0; d < 3; ++d)
        R.col(d) = static_cast<float>(point[d] - center[d]) - offsets.col(d);
      return R;
    }
  };

  /// There is at least one element, and all have equally many points. With `nearness` below 1, the
  /// large clusters stand in for their elements sooner.
  explicit ClusterTree(const std::vector<Element>& elements, double nearness = 1);

  const Cluster& whole() const { return clusters_.back(); }

  /// `far` gives the field of a packet from the vectors to the point and the strengths. `near`
  /// gives that of one element, and is used for all that lie within `margin` of their reach.
  template <typename Far, typename Near>
  Vec3 sum(const Vec3& point, double margin, const Far& far, const Near& near,
           int index = -1) const {
    const Cluster& cluster = index < 0 ? whole() : clusters_[index];
    if (cluster.is_far(point, margin))
      return far(cluster.vectors_to(point), cluster.strengths);
    if (cluster.halves[0] >= 0)
      return sum(point, margin, far, near, cluster.halves[0]) +
             sum(point, margin, far, near, cluster.halves[1]);
    Vec3 total = Vec3::Zero();
    Packets of_others = cluster.strengths;
    for (int k = cluster.elements.begin; k < cluster.elements.end; ++k)
      if ((point - zones_[k].head<3>()).squaredNorm() <= square(zones_[k][3] + margin)) {
        total += near(order_[k]);
        of_others.middleRows(n_points_ * (k - cluster.elements.begin), n_points_).setZero();
      }
    return total + far(cluster.vectors_to(point), of_others);
  }

  static auto dot(const Packets& a, const Packets& b) {
    return a.col(0) * b.col(0) + a.col(1) * b.col(1) + a.col(2) * b.col(2);
  }
  /// A source that has been set to 0 may lie on the very point.
  static Packet inverse_distances(const Packets& R) { return (dot(R, R) + 1e-20F).rsqrt(); }

private:
  int add_cluster(const std::vector<Element>& elements, Range range);
  void merge_halves(Cluster& cluster, const Vec3& sizes) const;

  double nearness_;
  int n_points_; ///< of each element
  std::vector<int> order_;
  std::vector<Eigen::Vector4d> zones_; ///< the middle and the reach of each, in that order
  std::vector<Cluster> clusters_;
};

} // namespace lenz::magnetics
