#include "batch.h"

#include "design.h"
#include "work_queue.h"

#include <fmt/format.h>

namespace lenz::study {
namespace {

/// The designs that have no row yet, on every rank.
std::vector<int> pending_designs(const Journal& journal, int n_designs, const Communicator& comm) {
  std::vector<int> pending;
  comm.on_root([&] {
    const std::map<int, Row> rows = journal.rows();
    for (int design = 0; design < n_designs; ++design)
      if (rows.count(design) == 0)
        pending.push_back(design);
  });
  return comm.gather(pending);
}

} // namespace

// A group that cannot go on stops the others too, after their present designs.
BatchRows run_batch(const CaseFile& file, const model::StudyRequest& request, int n_designs,
                    const std::function<std::vector<std::string>(int design)>& settings,
                    Journal& journal, const Communicator& comm, Progress& progress) {
  const std::vector<int> pending = pending_designs(journal, n_designs, comm);
  WorkQueue queue(count(pending), journal, comm, request.ranks_per_design);
  progress.note(fmt::format("{} of {} designs to run, {} at a time", pending.size(), n_designs,
                            queue.n_groups()));
  std::exception_ptr failure;
  try {
    DesignRunner runner(file.source, file.loaded, request, queue.group());
    for (int k = queue.next(); k < count(pending); k = queue.next()) {
      progress.advance(static_cast<double>(k) / count(pending));
      const Row row = runner.run(pending[k], settings(pending[k]));
      queue.group().on_root([&] { journal.append(row); });
    }
  } catch (const std::runtime_error&) {
    failure = std::current_exception();
    queue.drain();
  }
  comm.agree([&] {
    if (failure)
      std::rethrow_exception(failure);
  });

  BatchRows found{{}, n_designs - count(pending)};
  comm.on_root([&] {
    found.rows = journal.rows();
    if (count(found.rows) != n_designs)
      throw RunError(fmt::format("only {} of {} rows have reached the folder of results.\nAll "
                                 "ranks must share it. Run the study again to go on.",
                                 found.rows.size(), n_designs));
  });
  return found;
}

} // namespace lenz::study
