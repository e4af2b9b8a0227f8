#include "lenz/magnetics/sources/field_sum.h"

#include "lenz/linalg/fast_diagonalisation.h"

#include <algorithm>
#include <numeric>

namespace lenz::magnetics {
namespace {

/// A term counts as far from a box beyond that box's longest side.
bool is_far(const geometry::Box& zone, const geometry::Box& box) {
  return zone.squaredExteriorDistance(box) > square(box.sizes().maxCoeff());
}

/// A polynomial through Chebyshev's points in a box, of the degrees that far terms need.
class Interpolant {
public:
  explicit Interpolant(const geometry::Box& box) : box_(box) {
    constexpr double accuracy = 1e-6;
    for (int d = 0; d < 3; ++d) {
      // The error falls by this factor with each degree, by Bernstein's ellipse.
      const double gain = std::exp(std::asinh(2 * box.sizes().maxCoeff() / box.sizes()[d]));
      n_[d] = gain < 1 / accuracy
                  ? static_cast<int>(std::ceil(-std::log(accuracy) / std::log(gain)))
                  : 1;
    }
  }

  int size() const { return n_.prod(); }

  Points nodes() const {
    const linalg::NodeBox lattice{Eigen::Array3i::Zero(), n_};
    Points nodes;
    for (int k = 0; k < size(); ++k) {
      const Eigen::Array3d index = lattice.node(k).cast<double>();
      const Vec3 unit = (pi * (index + 0.5) / n_.cast<double>()).cos();
      nodes.emplace_back(box_.center() + unit.cwiseProduct(box_.sizes()) / 2);
    }
    return nodes;
  }

  /// Takes the values at the nodes. Each product turns the fastest index into a degree, and makes
  /// it the slowest.
  void fit(const Points& values) {
    coefficients_ = Matrix::Map(values.front().data(), 3, size()).transpose();
    for (const int n : n_) {
      const Matrix cosines = Matrix::NullaryExpr(n, n, [n](Index node, Index degree) {
        return (degree == 0 ? 1.0 : 2.0) / n *
               std::cos(pi * static_cast<double>(degree * (2 * node + 1)) / (2 * n));
      });
      coefficients_ = Matrix(
          Matrix::Map(coefficients_.data(), n, coefficients_.size() / n).transpose() * cosines);
    }
    coefficients_.resize(3 * n_[0], n_[1] * n_[2]);
  }

  Points at(const Points& points) const {
    constexpr int strip = 128;
    Points values(points.size());
    for (int first = 0; first < count(points); first += strip) {
      const int n = std::min(strip, count(points) - first);
      const Eigen::ArrayXXd x = polynomials(&points[first], n, 0);
      const Eigen::ArrayXXd y = polynomials(&points[first], n, 1);
      const Eigen::ArrayXXd z = polynomials(&points[first], n, 2);
      Matrix yz(n, n_[1] * n_[2]);
      for (int k = 0; k < yz.cols(); ++k)
        yz.col(k) = y.col(k % n_[1]) * z.col(k / n_[1]);
      const Matrix along = yz * coefficients_.transpose();
      Eigen::ArrayXXd sum = Eigen::ArrayXXd::Zero(n, 3);
      for (int k = 0; k < along.cols(); ++k)
        sum.col(k % 3) += along.col(k).array() * x.col(k / 3);
      Matrix::Map(values[first].data(), 3, n) = sum.transpose();
    }
    return values;
  }

private:
  /// A row for each point, and a column for each degree.
  Eigen::ArrayXXd polynomials(const Vec3* points, int n, int d) const {
    Eigen::ArrayXXd T = Eigen::ArrayXXd::Ones(n, n_[d]);
    for (int p = 0; p < n && n_[d] > 1; ++p)
      T(p, 1) = 2 * (points[p][d] - box_.min()[d]) / box_.sizes()[d] - 1;
    for (int k = 2; k < n_[d]; ++k)
      T.col(k) = 2 * T.col(1) * T.col(k - 1) - T.col(k - 2);
    return T;
  }

  geometry::Box box_;
  Eigen::Array3i n_;
  Matrix coefficients_;
};

/// Halves the points again and again. Each half hands the terms that are far from it on to its own
/// halves, as one polynomial.
class Summation {
public:
  Summation(const std::vector<FieldTerm>& terms, const Points& points, Points& values,
            const std::vector<int>& groups)
      : terms_(terms), values_(values) {
    std::vector<geometry::Box> boxes;
    targets_.reserve(points.size());
    for (int p = 0; p < count(points); ++p) {
      const int group = groups.empty() ? 0 : groups[p];
      targets_.push_back({points[p], p, group});
      boxes.resize(std::max(count(boxes), group + 1));
      boxes[group].extend(points[p]);
    }
    for (const FieldTerm& term : terms) {
      geometry::Box& zone = zones_.emplace_back(term.bounds);
      for (const int group : term.left_out)
        if (group < count(boxes))
          zone.extend(boxes[group]);
    }
    std::vector<int> all(terms.size());
    std::iota(all.begin(), all.end(), 0);
    add(targets_.begin(), targets_.end(), all, nullptr);
  }

private:
  struct Target {
    Vec3 position;
    int index;
    int group;
  };
  using Iterator = std::vector<Target>::iterator;

  void add(Iterator first, Iterator last, std::vector<int> near, const Interpolant* far) {
    // A polynomial costs as much as two or three terms.
    constexpr int few = 8;
    geometry::Box box;
    std::for_each(first, last, [&](const Target& target) { box.extend(target.position); });
    Interpolant own(box);
    if ((far == nullptr && count(near) <= few) || last - first < 2 * own.size())
      return add_directly(first, last, near, far);

    const auto leaving = std::stable_partition(near.begin(), near.end(),
                                               [&](int t) { return !is_far(zones_[t], box); });
    if (leaving != near.end()) {
      const Points nodes = own.nodes();
      Points sum = far != nullptr ? far->at(nodes) : Points(nodes.size(), Vec3::Zero());
      std::for_each(leaving, near.end(), [&](int t) { terms_[t].add(nodes, sum); });
      own.fit(sum);
      far = &own;
      near.erase(leaving, near.end());
    }
    int longest = 0;
    box.sizes().maxCoeff(&longest);
    const auto middle = std::partition(first, last, [&](const Target& target) {
      return target.position[longest] < box.center()[longest];
    });
    if (count(near) <= 2 || middle == first || middle == last)
      return add_directly(first, last, near, far);
    add(first, middle, near, far);
    add(middle, last, near, far);
  }

  void add_directly(Iterator first, Iterator last, const std::vector<int>& near,
                    const Interpolant* far) {
    while (first != last) {
      const int group = first->group;
      const auto end = std::stable_partition(
          first, last, [&](const Target& target) { return target.group == group; });
      Points points(end - first);
      std::transform(first, end, points.begin(), [](const Target& t) { return t.position; });
      Points sum = far != nullptr ? far->at(points) : Points(points.size(), Vec3::Zero());
      for (const int t : near)
        if (!std::binary_search(terms_[t].left_out.begin(), terms_[t].left_out.end(), group))
          terms_[t].add(points, sum);
      for (const Vec3& value : sum)
        values_[first++->index] += value;
    }
  }

  const std::vector<FieldTerm>& terms_;
  Points& values_;
  std::vector<Target> targets_;
  /// Each term's bounds, and the points at which it is left out.
  std::vector<geometry::Box> zones_;
};

} // namespace

void add_terms(const std::vector<FieldTerm>& terms, const Points& points, Points& values,
               const std::vector<int>& groups) {
  if (!terms.empty() && !points.empty())
    const Summation summation(terms, points, values, groups);
}

} // namespace lenz::magnetics
