#include "lenz/output/write_results.h"

#include "output/exports/exports.h"
#include "output/summary/sections.h"
#include "writers.h"

#include <sys/resource.h>

namespace lenz::output {
namespace {

/// Of this process [bytes].
double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

} // namespace

void write_summary(const ResultFolder& folder, const model::Case& model,
                   const std::string& resolved_case, const Json& findings,
                   const Terminal& terminal) {
  const Communicator& comm = folder.comm();
  const RunFacts facts{comm.size(), comm.sum(peak_memory()), terminal.stages(),
                       terminal.warnings()};
  comm.on_root([&] {
    folder.write("resolved_case.toml", resolved_case);
    folder.write("summary.json", summary(model, findings, facts));
  });
  folder.commit("summary.json", model.reduced_model ? model.reduced_model->file : "");
}

void write_results(const ResultFolder& folder, const model::Case& model,
                   const std::string& resolved_case, const analysis::Results& results,
                   const Terminal& terminal) {
  const Communicator& comm = folder.comm();
  if (model.output.vtk) {
    if (!model.sources.blocks().empty())
      write_source_pictures(folder, model.sources, results.fields);
    if (results.damping && results.damping->eddy.conductors)
      write_eddy_picture(folder, *results.damping, results.induced, model.output);
    if (results.vibration && !model.structure.parts.empty())
      write_structure_pictures(folder, model, *results.vibration, results.responses);
    for (int v = 0; v < count(results.responses); ++v)
      if (const auto& transient = results.responses[v].transient)
        write_surface_pictures(folder, model.cut.value(), transient->record, variant_suffix(v));
  }
  Json findings;
  comm.on_root([&] {
    write_tables(folder, model, results);
    write_damper_tables(folder, results);
    write_exports(folder, model, results);
    findings = findings_of(model, results);
  });
  write_summary(folder, model, resolved_case, findings, terminal);
}

} // namespace lenz::output
