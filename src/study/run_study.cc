#include "lenz/study/run_study.h"

#include "design.h"
#include "journal.h"
#include "lenz/output/write_results.h"
#include "study_files.h"
#include "work_queue.h"

#include <fmt/format.h>

namespace lenz::study {
namespace {

struct Counts {
  int designs = 0;
  int resumed = 0; ///< that an earlier run had finished
  int failed = 0;
  int warned = 0;
};

/// The designs that have no row yet, on every rank.
std::vector<int> pending_designs(const Journal& journal, int n_designs, const Team& team) {
  std::vector<int> pending;
  team.on_root([&] {
    const std::map<int, Row> rows = journal.rows();
    for (int design = 0; design < n_designs; ++design)
      if (rows.count(design) == 0)
        pending.push_back(design);
  });
  return team.gather(pending);
}

/// A group that cannot go on stops the others too, after their present designs.
void run_designs(const Source& source, const input::LoadedCase& base,
                 const std::vector<int>& pending, Journal& journal, const Team& team,
                 Progress& progress) {
  const model::StudyRequest& request = base.model.study.value();
  const model::Designs designs(request);
  WorkQueue queue(team, request.ranks_per_design);
  progress.note(fmt::format("{} of {} designs to run, {} at a time", pending.size(),
                            request.n_designs, queue.n_groups()));
  std::exception_ptr failure;
  try {
    DesignRunner runner(source, base, request, queue.group());
    for (std::int64_t k = queue.next(); k < count(pending); k = queue.next()) {
      progress.advance(static_cast<double>(k) / count(pending));
      const Row row = runner.run(pending[k], request.settings(designs[pending[k]]));
      queue.group().on_root([&] { journal.append(row); });
    }
  } catch (const std::runtime_error&) {
    failure = std::current_exception();
    queue.drain();
  }
  queue.close();
  team.agree([&] {
    if (failure)
      std::rethrow_exception(failure);
  });
}

} // namespace

std::string run_study(const Source& source, const input::LoadedCase& base,
                      const std::filesystem::path& folder, bool restart, const Team& team,
                      output::Terminal& terminal) {
  const model::StudyRequest& request = base.model.study.value();
  terminal.stage("study");
  Journal journal = opened_journal(folder, base.fingerprint, source.file, restart, team);
  const std::vector<int> pending = pending_designs(journal, request.n_designs, team);
  run_designs(source, base, pending, journal, team, terminal);

  terminal.stage("output");
  const output::ResultFolder results(folder, team);
  Counts counts{request.n_designs, request.n_designs - count(pending)};
  team.on_root([&] {
    const std::map<int, Row> rows = journal.rows();
    if (count(rows) != request.n_designs)
      throw RunError(fmt::format("only {} of {} rows have reached {}.\nAll ranks must share that "
                                 "folder. Run the study again to go on.",
                                 rows.size(), request.n_designs, folder.string()));
    for (const auto& [design, row] : rows) {
      if (!row.error.empty() && counts.failed++ == 0)
        terminal.warn(fmt::format("design {} failed: {}", design + 1, row.error));
      counts.warned += row.warnings.empty() ? 0 : 1;
    }
    results.write("study.csv", study_csv(request, rows));
    results.write("study.json", study_json(request, rows));
  });
  const Json findings{{"designs", counts.designs},
                      {"resumed", counts.resumed},
                      {"failed", counts.failed},
                      {"warned", counts.warned}};
  output::write_study_summary(results, base.model, base.resolved, dumped({{"study", findings}}),
                              terminal);
  team.on_root([&] { journal.remove(); });
  return fmt::format(
      "\nstudy.csv has {} designs: {} failed, {} have warnings, and {} came from an earlier run.\n",
      counts.designs, counts.failed, counts.warned, counts.resumed);
}

} // namespace lenz::study
