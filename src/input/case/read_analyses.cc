#include "readers.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

model::Port read_port(const Table& entry, const model::Case& model) {
  const Vec3 direction = entry.direction("direction");
  return {read_anchor(entry, model), direction};
}

template <typename Request>
Request read_transfer(const Table& entry, const model::Case& model,
                      const std::vector<Request>& earlier) {
  Request request;
  request.name = unique_name(entry, "", names_of(earlier));
  request.input = read_port(entry, model);
  request.output =
      entry.has("response") ? read_port(entry.table("response"), model) : request.input;
  return request;
}

model::StaticRequest read_statics(const Table& table, const model::Structure& structure) {
  model::StaticRequest request;
  request.gravity = table.vector("gravity");
  for (const Table& entry : table.tables("force"))
    request.forces.push_back({read_part_point(entry, "at", structure), entry.vector("force")});
  if (request.forces.empty() && request.gravity.isZero(0))
    table.fail("", "[static] needs a [[static.force]] or \"gravity\".");
  if (table.has("points") || request.forces.empty())
    for (const Vec3& point : table.vectors("points"))
      request.points.push_back(attach(table, "points", point, structure));
  else
    for (const model::PointForce& force : request.forces)
      request.points.push_back(force.at);
  return request;
}

model::TransientRequest read_transient(const Table& table, const model::Case& model) {
  model::TransientRequest request;
  request.where = table.where();
  if (table.has("revolutions") || !(model.cut && model.cut->travels()))
    request.revolutions = table.integer("revolutions", 1, 10'000'000);
  if (table.has("steps_per_revolution"))
    request.steps_per_revolution = table.integer("steps_per_revolution", 16, 1'000'000);
  return request;
}

void read_damping(const Table& top, model::Case& model) {
  model.damping = {top.table("damping").series("frequencies", Bounds::non_negative(1e6))};
  if (!model.needs_eddy_currents())
    top.fail("damping",
             "[damping] needs a [[magnet]] or another field, and a [[part]] that conducts.");
}

void read_induced(const Table& table, model::Case& model) {
  model::InducedRequest& request = model.induced.emplace();
  const std::vector<int> varying = model.sources.varying();
  if (varying.empty() || !model.needs_eddy_currents())
    table.fail("", "[induced] needs a [[part]] that conducts, and a [[coil]] or [[uniform_field]] "
                   "with a frequency, a decay_time or a history.");
  const auto harmonic = [&](int c) { return model.sources.coils[c].strength.harmonic(); };
  if (table.has("duration") || !std::all_of(varying.begin(), varying.end(), harmonic))
    request.duration = table.number("duration", Bounds::positive());
  for (const int c : varying)
    if (const double periods =
            model.sources.coils[c].strength.omega / (2 * pi) * request.duration.value_or(0);
        periods > 5000)
      table.fail("duration", fmt::format("the history would hold {:.0f} periods of \"{}\", above "
                                         "the limit of 5000.",
                                         periods, model.sources.coils[c].name));
  if (table.has("points"))
    for (const Vec3& point : table.vectors("points"))
      request.points.push_back(attach(table, "points", point, model.structure));
}

} // namespace

void read_exports(const Table& table, model::Case& model, model::Recordings& recordings,
                  const MeshImport& meshes) {
  model::ExportRequest& request = model.exports.emplace();
  request.reduced_model = table.flag("reduced_model");
  if (request.reduced_model && !model.needs_dynamics())
    table.fail("reduced_model", "a reduced model needs [modes], or an analysis that uses them.");
  if (!table.has("dashpot")) {
    if (!model.damping && !model.needs_dynamics())
      table.fail("", "[export] needs [damping], [modes] or an [[frf]].");
    return;
  }
  const Table entry = table.table("dashpot");
  const bool rigid = model.structure.all_rigid();
  if (!model.needs_eddy_currents() || !(rigid ? model.damping.has_value() : model.needs_dynamics()))
    entry.fail("", fmt::format("a dashpot needs a field, a [[part]] that conducts, and {}.",
                               rigid ? "[damping]" : "[modes]"));
  model::DashpotRequest& dashpot = request.dashpot.emplace(model::DashpotRequest{
      read_part_point(entry, "at", model.structure), entry.direction("direction")});
  dashpot.where = entry.where();
  recordings.dashpot_mode = entry.where("mode");
  // How many modes an FRF has is known only once it is fitted.
  const int n_modes =
      model.measurements.frfs.empty() ? model.mode_count + count(model.measured_modes) : 1'000'000;
  if (entry.has("mode") && !rigid)
    dashpot.mode = entry.integer("mode", 1, n_modes) - 1;
  if (!entry.has("node"))
    return;
  dashpot.node = entry.integer("node", 1, 999'999'999);
  dashpot.spare_number = entry.integer("spare_number", 1, 999'999'999);
  dashpot.in_millimetres = entry.text("units") == "mm";
  if (dashpot.node == dashpot.spare_number)
    entry.fail("node", "\"spare_number\" must be a number that the other model does not use.");
  // By default, the cards fit the Abaqus file that the part comes from.
  dashpot.instance =
      entry.has("instance")
          ? entry.text("instance")
          : meshes.instance_with(*dashpot.node, model.structure.parts[dashpot.at.part],
                                 dashpot.at.position);
}

void read_analyses(const Table& top, model::Case& model) {
  const std::vector<model::Part>& parts = model.structure.parts;
  const bool rotates = std::any_of(parts.begin(), parts.end(), [](const model::Part& part) {
    return part.beam && part.beam->rotates;
  });
  model.spindle_speed = model.cut ? model.cut->spindle_speed : 0;
  if (top.has("tuning"))
    read_tuning(top.table("tuning"), model);
  if (top.has("field")) {
    model.field = {top.table("field").vectors("points")};
    if (model.sources.empty())
      top.fail("field", "[field] needs a [[magnet]], a [[coil]] or a [[uniform_field]].");
  }
  if (top.has("modes")) {
    model.report_modes = true;
    const Table modes = top.table("modes");
    model.mode_count = modes.integer("count", 1, 500);
    model.mode_count_given = modes.has("count");
    if (rotates && modes.has("spindle_speed") && model.spindle_speed == 0)
      model.spindle_speed = modes.number("spindle_speed", Bounds::non_negative());
    if (model.structure.parts.empty() && !first_measured(model))
      top.fail("modes", "[modes] needs a [[part]] or a [[mode]].");
  }
  if (top.has("damping"))
    read_damping(top, model);
  if (top.has("induced"))
    read_induced(top.table("induced"), model);
  if (top.has("static"))
    model.statics = read_statics(top.table("static"), model.structure);
  for (const Table& entry : top.tables("frf")) {
    model.frfs.push_back(read_transfer(entry, model, model.frfs));
    if (entry.has("frequencies"))
      model.frfs.back().frequencies = entry.series("frequencies", Bounds::non_negative());
  }
  for (const Table& entry : top.tables("tap")) {
    model.taps.push_back(read_transfer(entry, model, model.taps));
    model.taps.back().impulse = entry.number("impulse", Bounds::positive());
    model.taps.back().duration = entry.number_if_given("duration", Bounds::positive());
  }
  if (top.has("transient"))
    model.transient = read_transient(top.table("transient"), model);
  if (top.has("output")) {
    const Table output = top.table("output");
    model.output = {output.flag("vtk"), output.integer("coordinates", 0, 500),
                    output.integer("frames", 0, 10'000),
                    output.series("frequencies", Bounds::positive(1e6))};
  }
}

} // namespace lenz::input
