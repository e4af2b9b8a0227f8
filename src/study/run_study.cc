#include "batch.h"
#include "lenz/output/write_results.h"
#include "study_files.h"

#include <fmt/format.h>

namespace lenz::study {

std::string run_study(const CaseFile& file, const RunOptions& options, const Communicator& comm,
                      output::Terminal& terminal) {
  const model::StudyRequest& request = file.loaded.model.study.value();
  const model::Designs designs(request);
  terminal.stage("study");
  Journal journal(file, options, comm);
  const BatchRows found = run_batch(
      file, request, request.n_designs,
      [&](int design) { return request.settings(designs[design]); }, journal, comm, terminal);

  terminal.stage("output");
  const output::ResultFolder results(options.folder, comm);
  int n_failed = 0;
  int n_warned = 0;
  comm.on_root([&] {
    for (const auto& [design, row] : found.rows) {
      if (!row.error.empty() && n_failed++ == 0)
        terminal.warn(fmt::format("design {} failed: {}", design + 1, row.error));
      n_warned += row.warnings.empty() ? 0 : 1;
    }
    results.write("study.csv", study_csv(request, found.rows));
    results.write("study.json", study_json(request, found.rows));
  });
  const Json findings{{"designs", request.n_designs},
                      {"resumed", found.n_resumed},
                      {"failed", n_failed},
                      {"warned", n_warned}};
  output::write_summary(results, file.loaded.model, file.loaded.resolved, {{"study", findings}},
                        terminal);
  comm.on_root([&] { journal.remove(); });
  return fmt::format(
      "\nstudy.csv has {} designs: {} failed, {} have warnings, and {} came from an earlier run.\n",
      request.n_designs, n_failed, n_warned, found.n_resumed);
}

} // namespace lenz::study
