#include "exports.h"

#include "lenz/output/csv.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

constexpr int export_format = 1;

Json damping_tables(const model::Case& model, const analysis::Results& results) {
  const analysis::Damping& damping = results.damping.value();
  const bool rigid = model.structure.all_rigid();
  const model::Impedance Z = damping.reported();
  Json json{{"format", export_format},
            {"force", "-(damping * dq/dt + stiffness * q)"},
            {"axes", "the case's x, y and z"},
            {"units", rigid ? "N, m, s and rad; frequency in Hz"
                            : "damping in 1/s, stiffness in 1/s^2, frequency in Hz"},
            {"scaling", rigid ? "shifts and turns about the centre of each body's volume"
                              : "modes of unit modal mass"},
            {"coordinates", damping.names}};
  std::vector<double> frequencies = model.sweep_frequencies();
  frequencies.insert(frequencies.begin(), 0);
  for (const double frequency : frequencies)
    json["sweep"].push_back(sweep_point_json(Z, frequency));
  if (const auto& equivalent = results.equivalent)
    json["dashpot"] = equivalent_json(model.exports.value().dashpot.value(), *equivalent);
  return json;
}

std::string dashpot_table(const analysis::Equivalent& equivalent) {
  using Row = analysis::Equivalent::Row;
  Csv csv;
  csv.add("frequency", "Hz", column(equivalent.rows, &Row::frequency));
  csv.add("damping", "N s/m", column(equivalent.rows, &Row::damping));
  csv.add("stiffness", "N/m", column(equivalent.rows, &Row::stiffness));
  if (const auto& formula = equivalent.formula)
    csv.add("C0", "1", column(equivalent.rows, &Row::damping) / formula->damping());
  return csv.text();
}

} // namespace

Json equivalent_json(const model::DashpotRequest& request, const analysis::Equivalent& equivalent) {
  const auto& formula = equivalent.formula;
  const auto row_json = [&](const analysis::Equivalent::Row& row) {
    return Json{{"frequency", row.frequency},
                {"damping", row.damping},
                {"stiffness", row.stiffness},
                {"C0", formula ? Json(row.damping / formula->damping()) : Json()}};
  };
  Json json = row_json(equivalent.own_row());
  json["position"] = json_list(request.at.position);
  json["direction"] = json_list(request.direction);
  json["mode"] = equivalent.mode ? Json(*equivalent.mode + 1) : Json();
  if (formula)
    json["formula"] = {{"conductivity", formula->conductivity},
                       {"thickness", formula->thickness},
                       {"area", formula->area},
                       {"flux_density", formula->flux_density}};
  for (const analysis::Equivalent::Row& row : equivalent.rows)
    json["sweep"].push_back(row_json(row));
  return json;
}

void write_exports(const ResultFolder& folder, const model::Case& model,
                   const analysis::Results& results) {
  if (!model.exports)
    return;
  if (results.damping && !results.damping->names.empty())
    folder.write("export/damping.json", dumped(damping_tables(model, results), 1));
  if (const auto& request = model.exports->dashpot; request && results.equivalent) {
    folder.write("export/dashpot.csv", dashpot_table(*results.equivalent));
    if (request->node)
      folder.write("export/dashpot.inp", dashpot_cards(*request, *results.equivalent));
  }
  if (results.reduced_model)
    folder.write("export/reduced_model.mat", results.reduced_model->sealed());
  if (!results.vibration)
    return;
  const analysis::Response& response = results.responses.front();
  if (results.vibration->modes.n_natural > 0)
    folder.write("export/modal_damping.inp",
                 modal_damping_cards(*results.vibration, response.system));
  if (!model.frfs.empty())
    folder.write("export/state_space.mat", state_space_file(model, response));
  for (int k = 0; k < count(model.frfs); ++k) {
    folder.write(fmt::format("export/frf_{}.uff", k + 1),
                 universal_file(model.frfs[k], response.frfs[k]));
    folder.write(fmt::format("export/frf_{}.frf", k + 1), cutpro_file(response.frfs[k]));
  }
}

} // namespace lenz::output
