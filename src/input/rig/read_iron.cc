#include "input/case/readers.h"
#include "lenz/input/library.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

model::BhCurve read_curve(const Table& entry) {
  model::BhCurve curve = entry.pairs("bh_curve");
  const int n_given = count(curve);
  if (curve.front() != std::array{0.0, 0.0})
    curve.insert(curve.begin(), {0, 0});
  if (count(curve) < 2)
    entry.fail("bh_curve", "a B-H curve needs a point besides [0, 0].");
  for (int k = 1; k < count(curve); ++k) {
    const auto [H, B] = curve[k];
    const auto [H_before, B_before] = curve[k - 1];
    const int given = k - (count(curve) - n_given);
    if (H <= H_before || B <= B_before)
      throw InputError(
          entry.where("bh_curve", given),
          fmt::format("the B-H curve does not rise at its point {}: it goes from {:g} A/m, {:g} T "
                      "to {:g} A/m, {:g} T.\nBoth H and B must rise from [0, 0]; give the "
                      "initial curve, not a hysteresis loop.",
                      given + 1, H_before, B_before, H, B));
    if (B - mu0 * H > 3 || B < 0.99 * mu0 * H)
      throw InputError(
          entry.where("bh_curve", given),
          fmt::format("no iron has B = {:g} T at H = {:g} A/m, point {} of the B-H curve.\nEach "
                      "point is [H, B], in A/m and T unless it carries units.",
                      B, H, given + 1));
  }
  return curve;
}

} // namespace

void read_iron(const Table& top, model::Case& model, MeshImport& meshes, Progress& progress) {
  std::vector<model::Iron>& pieces = model.sources.iron;
  for (const Table& entry : top.tables("iron")) {
    const std::string shape = entry.text("shape");
    model::Iron piece{unique_name(entry, "iron", names_of(pieces)),
                      {read_solid(entry, false, meshes, progress).block, shape == "sphere"}};
    piece.where = entry.where();
    const std::string form = entry.one_of({"material", "relative_permeability", "bh_curve"});
    if (form == "material")
      piece.bh_curve = entry.look_up(form, library_steels(), "steel").bh_curve;
    else if (form == "bh_curve")
      piece.bh_curve = read_curve(entry);
    else
      piece.relative_permeability = entry.number(form, {1, 1e6});
    pieces.push_back(piece);
    read_carrier(entry, {piece.solid}, library_material("steel").density, model, progress);
  }
}

} // namespace lenz::input
