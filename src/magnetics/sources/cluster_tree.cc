#include "cluster_tree.h"

#include "lenz/core/quadrature.h"

#include <algorithm>
#include <numeric>

namespace lenz::magnetics {

ClusterTree::ClusterTree(const std::vector<Element>& elements, double nearness)
    : nearness_(nearness), n_points_(static_cast<int>(elements.front().points.cols())),
      order_(elements.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  add_cluster(elements, {0, count(elements)});
  for (const int e : order_)
    zones_.emplace_back() << elements[e].middle, elements[e].reach;
}

int ClusterTree::add_cluster(const std::vector<Element>& elements, Range range) {
  const auto first = order_.begin() + range.begin;
  const auto last = order_.begin() + range.end;
  Eigen::AlignedBox3d box;
  for (auto e = first; e != last; ++e)
    for (const auto& point : elements[*e].points.colwise())
      box.extend(point);
  Cluster cluster{range, {-1, -1}, box.center()};
  for (auto e = first; e != last; ++e)
    cluster.reach =
        std::max(cluster.reach, (elements[*e].middle - cluster.center).norm() + elements[*e].reach);

  const int n = n_points_;
  const int leaf_size = packet_size / n;
  if (range.size() <= leaf_size) {
    for (int k = 0; k < range.size(); ++k) {
      const Element& element = elements[first[k]];
      cluster.offsets.middleRows(n * k, n) =
          (element.points.colwise() - cluster.center).transpose().cast<float>();
      cluster.strengths.middleRows(n * k, n) = element.strengths.transpose().cast<float>();
    }
  } else {
    int widest = 0;
    const double longest = box.sizes().maxCoeff(&widest);
    const int half = leaf_size * ((range.size() + 2 * leaf_size - 1) / (2 * leaf_size));
    std::nth_element(first, first + half, last, [&](int a, int b) {
      return elements[a].middle[widest] < elements[b].middle[widest];
    });
    cluster.halves = {add_cluster(elements, {range.begin, range.begin + half}),
                      add_cluster(elements, {range.begin + half, range.end})};
    // The errors of many small clusters average out, but those of the few large ones do not.
    const double separation =
        32 * range.size() > count(elements) ? std::max(1.0, 3 * nearness_) : 1;
    cluster.reach = std::max(cluster.reach, separation * box.diagonal().norm());
    merge_halves(cluster, box.sizes().cwiseMax(1e-3 * longest));
  }
  clusters_.push_back(cluster);
  return count(clusters_) - 1;
}

// The halves' sources are shared among 4 × 4 × 4 Gauss points by Lagrange interpolation, which
// keeps their moments up to the third degree along each axis.
void ClusterTree::merge_halves(Cluster& cluster, const Vec3& sizes) const {
  static const Vector nodes = gauss_rule(4).points.array() - 0.5;
  Matrix strengths = Matrix::Zero(packet_size, 3);
  Matrix shares(packet_size, packet_size);
  for (const int index : cluster.halves) {
    const Cluster& half = clusters_[index];
    std::array<Matrix, 3> weights;
    for (int d = 0; d < 3; ++d)
      weights[d] = lagrange_values(
          nodes, Vector((half.offsets.col(d).cast<double>() + half.center[d] - cluster.center[d]) /
                        sizes[d]));
    for (int k = 0; k < packet_size; ++k)
      shares.col(k) = weights[0].col(k % 4).array() * weights[1].col(k / 4 % 4).array() *
                      weights[2].col(k / 16).array();
    strengths.noalias() += shares.transpose() * half.strengths.cast<double>().matrix();
  }
  cluster.strengths = strengths.cast<float>();
  for (int k = 0; k < packet_size; ++k)
    cluster.offsets.row(k) =
        Vec3(nodes[k % 4], nodes[k / 4 % 4], nodes[k / 16]).cwiseProduct(sizes).cast<float>();
}

} // namespace lenz::magnetics
