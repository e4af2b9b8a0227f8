#include "lenz/machining/tool_path.h"
#include "lenz/output/vtk.h"
#include "output/writers.h"

namespace lenz::output {
namespace {

/// The ideal surface with the heights as values, since they are too small to see.
Piece height_map(const machining::Surface& surface, const machining::ToolPath& path) {
  const Matrix& heights = surface.heights;
  Piece piece;
  std::vector<double> values;
  Eigen::MatrixXi numbers = Eigen::MatrixXi::Constant(heights.rows(), heights.cols(), -1);
  for (Index line = 0; line < heights.cols(); ++line)
    for (Index k = 0; k < heights.rows(); ++k) {
      if (std::isinf(heights(k, line)))
        continue;
      const machining::Pose pose = path.at(surface.spacing * static_cast<double>(k));
      numbers(k, line) = count(piece.points);
      piece.points.emplace_back(pose.position + surface.lines(1, line) * Vec3::UnitZ() +
                                surface.lines(0, line) * Vec3::UnitZ().cross(pose.direction));
      values.push_back(heights(k, line));
    }
  piece.set_surface(numbers);
  piece.arrays.emplace_back("height", Eigen::Map<Matrix>(values.data(), 1, count(values)));
  return piece;
}

} // namespace

void write_surface_pictures(const ResultFolder& folder, const model::Cut& cut,
                            const machining::MillingRecord& record, const std::string& suffix) {
  for (const auto& [name, surface] :
       {std::pair{"floor", &record.floor}, std::pair{"wall", &record.wall}})
    if (folder.comm().any(!surface->empty()))
      write_pieces(folder, name + suffix, height_map(*surface, machining::ToolPath(cut.path)));
}

} // namespace lenz::output
