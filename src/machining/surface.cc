#include "lenz/machining/surface.h"

namespace lenz::machining {

double Surface::form_error(double length, double from) const {
  if (empty())
    return 0;
  const Index n = std::max<Index>(1, std::lround(length / spacing));
  double largest = 0;
  for (const auto& line : heights.colwise())
    for (Index first = std::lround(from / spacing); first + n <= line.size(); first += n)
      if (const double mean = line.segment(first, n).mean(); std::isfinite(mean))
        largest = std::max(largest, std::abs(mean));
  return largest;
}

std::optional<Roughness> roughness(const Surface& surface, double feed_per_tooth, double from) {
  if (surface.empty())
    return std::nullopt;
  Roughness result{25e-3};
  for (const double length : {8e-3, 2.5e-3, 0.8e-3})
    if (length >= 5 * feed_per_tooth && length >= 20 * surface.spacing)
      result.sampling_length = length;

  const Index n = std::max<Index>(3, std::lround(result.sampling_length / surface.spacing));
  const Vector ramp = Vector::LinSpaced(n, -1, 1).normalized();
  const auto line = surface.heights.col(surface.heights.cols() / 2);
  std::vector<Eigen::Vector4d> rows;
  for (Index first = std::max<Index>(0, std::lround(from / surface.spacing));
       first + n <= line.size(); first += n) {
    Vector heights = line.segment(first, n);
    if (!heights.allFinite())
      continue;
    const double mean = heights.mean();
    heights -= Vector::Constant(n, mean) + ramp.dot(heights) * ramp;
    rows.emplace_back(surface.spacing * static_cast<double>(2 * first + n - 1) / 2,
                      heights.cwiseAbs().mean(), heights.maxCoeff() - heights.minCoeff(), mean);
  }
  if (rows.empty())
    return std::nullopt;
  result.along.resize(count(rows), 4);
  for (int r = 0; r < count(rows); ++r)
    result.along.row(r) = rows[r];
  return result;
}

} // namespace lenz::machining
