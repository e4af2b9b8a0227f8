#include "lenz/lenz.h"

#include "lenz/linalg/runtime.h"
#include "lenz/output/json.h"
#include "lenz/output/write_results.h"
#include "lenz/study/run_file.h"

#include <ostream>

namespace lenz {
namespace {

template <typename Value>
std::optional<Value> value_at(const std::string& json, const std::string& path) {
  try {
    const output::Json found = output::look_up(output::Json::parse(json), path);
    return found.is_null() ? std::nullopt : std::optional(found.get<Value>());
  } catch (const std::exception& error) {
    throw std::invalid_argument("in \"" + path + "\", " + error.what());
  }
}

/// A case, and where its progress goes.
struct OpenJob {
  OpenJob(const Job& job, std::ostream* log, MPI_Comm ranks)
      : comm(ranks), out(log != nullptr && comm.rank() == 0 ? log->rdbuf() : nullptr),
        terminal(out, out), file(job.case_file, job.settings, comm, terminal) {}

  Communicator comm;
  std::ostream out;
  output::Terminal terminal;
  study::CaseFile file;
};

} // namespace

std::optional<double> Summary::number(const std::string& path) const {
  return value_at<double>(json_, path);
}

std::optional<bool> Summary::flag(const std::string& path) const {
  return value_at<bool>(json_, path);
}

std::optional<std::string> Summary::text(const std::string& path) const {
  return value_at<std::string>(json_, path);
}

std::vector<std::string> Summary::warnings() const {
  return output::Json::parse(json_).at("warnings");
}

struct Library::State : linalg::Runtime {
  using Runtime::Runtime;
};

Library::Library(const std::vector<std::string>& petsc_options)
    : state_(std::make_unique<State>(petsc_options)) {}

Library::~Library() = default;

std::string Library::check(const Job& job, std::ostream* log, MPI_Comm ranks) const {
  const OpenJob open(job, log, ranks);
  return output::describe(open.file.loaded.model, open.file.size);
}

Summary Library::run(const Job& job, std::ostream* log, MPI_Comm ranks) const {
  OpenJob open(job, log, ranks);
  const std::filesystem::path folder = study::folder_of_results(job.case_file, job.output);
  open.out << study::run_file(open.file, {folder, job.restart, job.checkpoint_interval}, open.comm,
                              open.terminal);
  std::string json;
  open.comm.on_root([&] { json = input::read_text_file(folder / "summary.json"); });
  open.comm.broadcast(json);
  return Summary(json);
}

} // namespace lenz
