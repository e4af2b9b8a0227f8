#include "lenz/geometry/box_tree.h"

#include <unsupported/Eigen/BVH>

namespace lenz::geometry {
namespace {

/// With the names that Eigen asks for.
struct Minimizer {
  using Scalar = double;
  const Vec3& point;
  double slope;
  const std::function<double(int)>& value;

  double minimumOnVolume(const Box& box) { return slope * box.exteriorDistance(point); }
  double minimumOnObject(int index) { return value(index); }
};

} // namespace

struct BoxTree::Tree : Eigen::KdBVH<double, 3, int> {};

BoxTree::BoxTree(const std::vector<Block>& blocks) : tree_(std::make_shared<Tree>()) {
  std::vector<int> indices;
  std::vector<Box> bounds;
  for (const Block& block : blocks) {
    indices.push_back(count(bounds));
    bounds.push_back(block.bounds());
  }
  tree_->init(indices.begin(), indices.end(), bounds.begin(), bounds.end());
}

double BoxTree::least(const Vec3& point, double slope,
                      const std::function<double(int)>& value) const {
  Minimizer minimizer{point, slope, value};
  return Eigen::BVMinimize(*tree_, minimizer);
}

} // namespace lenz::geometry
