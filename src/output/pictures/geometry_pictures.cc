#include "lenz/output/write_results.h"
#include "output/writers.h"
#include "solid_pictures.h"

namespace lenz::output {
namespace {

Piece iron_shapes(const model::Sources& sources, const Communicator& comm) {
  Piece piece;
  for (const model::Iron& iron : sources.iron)
    if (const geometry::Block& block = iron.solid.block; iron.solid.sphere)
      add_sphere(piece, block.chart.origin, block.box.max()[0], comm);
    else
      add_block(piece, block, block.lengths().maxCoeff() / 2, comm);
  return piece;
}

} // namespace

void write_geometry(const std::filesystem::path& path, const model::Case& model,
                    const std::string& resolved_case, const Communicator& comm) {
  comm.on_root([&] {
    if (std::filesystem::exists(path / "summary.json"))
      throw InputError({path}, "this folder holds the results of a run, which would be lost.\n"
                               "Write the geometry to another one.");
  });
  const ResultFolder folder(path, comm);
  if (!model.structure.parts.empty()) {
    Piece parts;
    const std::vector<model::PartPoint> points = add_parts(parts, model.structure, comm);
    parts.arrays.emplace_back(
        "part", Matrix::NullaryExpr(1, count(points), [&](Index k) { return points[k].part; }));
    write_pieces(folder, "parts", parts);
  }
  write_source_pictures(folder, model.sources, {});
  if (!model.sources.iron.empty())
    write_pieces(folder, "iron", iron_shapes(model.sources, comm));
  comm.on_root([&] { folder.write("resolved_case.toml", resolved_case); });
  folder.commit("resolved_case.toml");
}

} // namespace lenz::output
