#include "lenz/analysis/validate.h"

#include "lenz/analysis/solvers.h"
#include "lenz/core/units.h"
#include "lenz/machining/tool_path.h"

#include <fmt/format.h>

namespace lenz::analysis {
namespace {

void require_path_on_workpiece(const model::Case& model) {
  const geometry::Box workpiece = model.structure.bounds(model::Body::workpiece);
  if (!model.tool || !model.cut || workpiece.isEmpty() ||
      !machining::swept_points(model.structure, *model.tool, *model.cut, 1).empty())
    return;
  const auto span = [&](int d) {
    return fmt::format("{:.4g} to {}", 1000 * workpiece.min()[d],
                       units::millimetres(workpiece.max()[d]));
  };
  throw InputError(model.cut->path_where,
                   fmt::format("the path misses the workpiece: no tooth ever meets it.\nThe "
                               "workpiece spans x from {}, y from {} and z from {}. The path is "
                               "that of the middle of the cutter's tip, at z = {}.",
                               span(0), span(1), span(2),
                               units::millimetres(model.cut->path.front().z())));
}

} // namespace

Estimate validate(const model::Case& model, const Communicator& comm) {
  const Estimate size = estimate(model, comm);
  if (model.reduced_model)
    validate_reduced_model(model);
  require_path_on_workpiece(model);
  return size;
}

} // namespace lenz::analysis
