#include "design.h"

#include "lenz/analysis/run_case.h"
#include "lenz/analysis/validate.h"
#include "lenz/core/dotted_path.h"
#include "lenz/output/write_results.h"

#include <fmt/format.h>

#include <set>

namespace lenz::study {
namespace {

/// The first word of a path, or the second of one within the comparison.
std::string subject_of(const std::string& path) {
  const std::vector<std::string> words = words_of(path);
  return words[words.size() > 1 && words[0] == "without_dampers" ? 1 : 0];
}

model::Case with_needed_analyses(model::Case model, const std::vector<std::string>& outputs) {
  std::set<std::string> subjects;
  model.compare = false;
  for (const std::string& path : outputs) {
    subjects.insert(subject_of(path));
    model.compare |= words_of(path)[0] == "without_dampers";
  }
  const auto wanted = [&](const char* subject) { return subjects.count(subject) > 0; };
  model.report_modes |= model.needs_dynamics();
  if (!wanted("transient"))
    model.transient.reset();
  if (!wanted("mr"))
    model.mr.max_current.reset();
  if (model.tuning && !wanted("tuning"))
    model.tuning->stiffness_factors.clear();
  if (!wanted("stability") && !wanted("accuracy") && !wanted("mr") && !model.tuning)
    model.stability.reset();
  if (model.stability)
    model.stability->recommend &=
        std::any_of(outputs.begin(), outputs.end(), [](const std::string& path) {
          return path.find("recommend") != std::string::npos;
        });
  if (!wanted("frf"))
    model.frfs.clear();
  if (!wanted("tap"))
    model.taps.clear();
  if (model.exports)
    model.exports->reduced_model = false;
  model.output.vtk = false;
  model.output.frequencies.clear();
  return model;
}

} // namespace

void validate_outputs(const model::Case& model) {
  const model::StudyRequest& request =
      model.study ? *model.study : model.optimisation.value().space;
  const std::map<std::string, bool> present{{"transient", model.transient.has_value()},
                                            {"stability", model.stability.has_value()},
                                            {"damping", model.needs_eddy_currents()},
                                            {"frf", !model.frfs.empty()},
                                            {"tap", !model.taps.empty()},
                                            {"modes", model.needs_system()},
                                            {"coupled_modes", model.needs_system()}};
  for (const std::string& path : request.outputs)
    if (const auto found = present.find(subject_of(path)); found != present.end() && !found->second)
      throw InputError(
          request.outputs_where,
          fmt::format("the output \"{}\" needs an analysis that this case has no section for.",
                      path));
}

DesignRunner::DesignRunner(const Source& source, const input::LoadedCase& base,
                           const model::StudyRequest& request, const Communicator& group)
    : source_(source), request_(request), group_(group), meshes_(base.meshes),
      reuse_(std::make_shared<analysis::Reuse>(
          with_needed_analyses(base.model, request_.outputs),
          std::any_of(request.outputs.begin(), request.outputs.end(),
                      [](const std::string& path) { return subject_of(path) == "field"; }))) {}

const input::LoadedCase& DesignRunner::read(const std::vector<std::string>& settings) {
  if (!last_ || settings != last_settings_) {
    last_.reset();
    last_settings_ = settings;
    last_warnings_ = {};
    last_ = load_case(source_, settings, group_, last_warnings_, meshes_);
  }
  return *last_;
}

Row DesignRunner::run(int design, const std::vector<std::string>& settings) {
  Row row{design};
  WarningList warnings;
  Json summary;
  try {
    const model::Case model = with_needed_analyses(read(settings).model, request_.outputs);
    analysis::validate(model, group_);
    analysis::Checkpoints none;
    const analysis::Results results =
        analysis::run_case(model, *analysis::solvers_for(model, reuse_), none, group_, warnings);
    group_.on_root([&] {
      summary =
          Json::parse(output::summary(model, output::findings_of(model, results), {group_.size()}));
    });
  } catch (const std::runtime_error& error) {
    row.error = error.what();
  }
  WarningList both = last_warnings_;
  for (const std::string& warning : warnings.all)
    both.warn(warning);
  row.warnings = both.all;
  if (!row.error.empty())
    return row;
  group_.on_root([&] {
    for (const std::string& path : request_.outputs)
      try {
        row.outputs.push_back(output::look_up(summary, path));
      } catch (const std::invalid_argument& error) {
        const std::string message = fmt::format("in the output \"{}\", {}", path, error.what());
        if (!outputs_seen_)
          throw InputError(request_.outputs_where, message);
        row.outputs.emplace_back();
        row.warnings.push_back(message);
      }
  });
  outputs_seen_ = true;
  return row;
}

} // namespace lenz::study
