#include "lenz/machining/cutter.h"
#include "output/writers.h"
#include "solid_pictures.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

/// The parts, and each modal coordinate's displacement at their points.
struct Figure {
  Piece piece;
  Matrix shapes;

  Figure(const model::Structure& structure, const dynamics::ModalBasis& basis,
         const Communicator& comm)
      : shapes(basis.displacements(add_parts(piece, structure, comm))) {}
};

/// A disc with a block for each tooth.
Piece cutter(const model::Tool& tool, const Vec3& tip, double angle, const Communicator& comm) {
  const double D = tool.diameter;
  const Vec3 up = D / 8 * Vec3::UnitZ();
  Piece piece;
  add_block(piece, geometry::annulus(tip + 1.25 * up, Mat3::Identity(), 0, 0.85 * D, D / 4), D,
            comm);
  for (int tooth = 0; tooth < tool.n_teeth(); ++tooth) {
    const Vec3 outward = machining::tooth_frame(angle - tool.teeth[tooth].offset).col(0);
    Mat3 axes;
    axes << outward, Vec3::UnitZ().cross(outward), Vec3::UnitZ();
    add_block(piece,
              geometry::cuboid(tip + up + 0.4 * D * outward, axes, D * Vec3(0.2, 0.04, 0.25)), D,
              comm);
  }
  return piece;
}

void write_pass(const ResultFolder& folder, const std::string& name, const Figure& figure,
                const model::Tool& tool, const Matrix& frames) {
  // deal.II's write_pvd_record knows only one part for each time.
  std::string data_sets;
  Piece parts = figure.piece;
  for (Index k = 0; k < frames.cols(); ++k) {
    const auto write_frame = [&](int part, const char* stem, const Piece& piece) {
      const std::string file = fmt::format("{}/{}_{:04}", name, stem, k);
      write_pieces(folder, file, piece);
      data_sets += fmt::format("<DataSet timestep=\"{}\" part=\"{}\" file=\"{}.pvtu\"/>\n",
                               frames(0, k), part, file);
    };
    parts.arrays.clear();
    parts.add_vectors("displacement",
                      Vector(figure.shapes * frames.col(k).tail(figure.shapes.cols())));
    write_frame(0, "parts", parts);
    if (tool.diameter == 0)
      continue;
    Piece tool_piece = cutter(tool, frames.block<3, 1>(1, k), frames(4, k), folder.comm());
    tool_piece.add_vectors("displacement", Points(tool_piece.points.size(), Vec3::Zero()));
    write_frame(1, "cutter", tool_piece);
  }
  const std::string pvd = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n"
                          "<Collection>\n" +
                          data_sets + "</Collection>\n</VTKFile>\n";
  if (!data_sets.empty())
    folder.comm().on_root([&] { folder.write(name + ".pvd", pvd); });
}

} // namespace

void write_structure_pictures(const ResultFolder& folder, const model::Case& model,
                              const analysis::Vibration& vibration,
                              const std::vector<analysis::Response>& responses) {
  const Figure figure(model.structure, vibration.basis, folder.comm());
  Piece modes = figure.piece;
  for (const int mode : vibration.system.real_modes())
    modes.add_vectors(fmt::format("mode{}", modes.arrays.size() + 1),
                      Vector(figure.shapes.col(mode)));
  write_pieces(folder, "modes", modes);

  for (int v = 0; v < count(responses); ++v)
    if (const auto& transient = responses[v].transient; transient && model.tool)
      write_pass(folder, "pass" + variant_suffix(v), figure, *model.tool, transient->record.frames);
}

} // namespace lenz::output
