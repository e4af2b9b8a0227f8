#include "lenz/machining/contact_shapes.h"

namespace lenz::machining {
using model::Body;
Matrix body_shapes(const dynamics::ModalBasis& basis, const model::Structure& structure, Body body,
                   const Points& positions, const Communicator& comm) {
  if (structure.bounds(body).isEmpty())
    return basis.measured_shapes(body).transpose().replicate(1, count(positions));
  const Range owned = comm.local_range(count(positions));
  std::vector<model::PartPoint> points;
  for (int k = owned.begin; k < owned.end; ++k) {
    const int part = structure.nearest_part(positions[k], body).value_or(0);
    const Vec3 nearest = structure.parts[part].block.closest_point(positions[k]);
    points.push_back({part, body == Body::tool ? positions[k] : nearest});
  }
  Matrix shapes = Matrix::Zero(basis.size(), 3 * count(positions));
  shapes.middleCols(3 * owned.begin, 3 * owned.size()) = basis.displacements(points).transpose();
  return comm.sum(shapes);
}

ContactShapes::ContactShapes(const dynamics::ModalBasis& basis, const model::Structure& structure,
                             const model::Tool& tool, const model::Cut& cut,
                             const Communicator& comm)
    : workpiece_(structure.blocks(Body::workpiece)) {
  constexpr int levels_per_diagonal = 64;
  constexpr int max_levels = 9;
  constexpr int points_per_diagonal = 128;
  if (!structure.parts.empty()) {
    const double level_spacing = structure.bounds().diagonal().norm() / levels_per_diagonal;
    n_levels_ =
        std::min(max_levels, 1 + static_cast<int>(std::lround(cut.axial_depth / level_spacing)));
  }
  if (!workpiece_.empty()) {
    const geometry::Box parts = structure.bounds(Body::workpiece);
    geometry::Box swept;
    for (const Vec3& corner : cut.path)
      for (const double side : {-0.5, 0.5})
        swept.extend(Vec3(corner + Vec3::Constant(side * tool.diameter))
                         .cwiseMax(parts.min())
                         .cwiseMin(parts.max()));
    corner_ = swept.min().head<2>();
    spacing_ = parts.diagonal().norm() / points_per_diagonal;
    size_ = (swept.sizes().head<2>().array() / spacing_).ceil().cast<int>() + 1;
  }

  Points on_workpiece;
  Points on_tool;
  for (int level = 0; level < n_levels_; ++level) {
    const double height = cut.axial_depth * (n_levels_ > 1 ? level / (n_levels_ - 1.0) : 0.5);
    on_tool.emplace_back(tool.tip + height * Vec3::UnitZ());
    for (int j = 0; j < size_[1]; ++j)
      for (int i = 0; i < size_[0]; ++i)
        on_workpiece.emplace_back(corner_[0] + i * spacing_, corner_[1] + j * spacing_,
                                  cut.path.front().z() + height);
  }
  table_ = -body_shapes(basis, structure, Body::workpiece, on_workpiece, comm);
  const Matrix tool_shapes = body_shapes(basis, structure, Body::tool, on_tool, comm);
  for (int k = 0; k < count(on_workpiece); ++k)
    table_.middleCols<3>(3 * k) += tool_shapes.middleCols<3>(3 * (k / size_.prod()));
}

[[gnu::flatten]] void ContactShapes::evaluate(const Vec3& position, int level,
                                              Shapes& shapes) const {
  const Eigen::Array2d at =
      ((position.head<2>() - corner_).array() / spacing_).max(0).min((size_ - 1).cast<double>());
  const Eigen::Array2i low = at.cast<int>();
  const Eigen::Array2i high = (low + 1).min(size_ - 1);
  const Eigen::Array2d w = at - low.cast<double>();
  const auto node = [&](int i, int j) {
    return Shapes::Map(table_.data() + 3 * table_.rows() * (i + size_[0] * (j + size_[1] * level)),
                       table_.rows(), 3);
  };
  shapes = (1 - w[0]) * (1 - w[1]) * node(low[0], low[1]) +
           w[0] * (1 - w[1]) * node(high[0], low[1]) + (1 - w[0]) * w[1] * node(low[0], high[1]) +
           w[0] * w[1] * node(high[0], high[1]);
}

} // namespace lenz::machining
