#include "support/cases.h"

#include "lenz/analysis/fit_measurements.h"
#include "lenz/analysis/run_case.h"
#include "lenz/analysis/validate.h"
#include "lenz/input/read_case.h"

#include <fmt/format.h>

namespace lenz::test {
namespace {

model::Case read(const std::string& text, std::vector<std::string> settings, Progress& progress) {
  settings.emplace_back("length_unit=mm");
  input::LoadedCase loaded = input::read_case(text, "case.toml", settings, progress);
  analysis::fit_measurements(loaded.recordings, loaded.model, progress);
  analysis::validate(loaded.model, Communicator());
  return loaded.model;
}

analysis::Results results_of(const model::Case& model, Progress& progress) {
  analysis::Checkpoints none;
  return analysis::run_case(model, *analysis::solvers_for(model), none, Communicator(), progress);
}

template <typename Value>
const Value& present(const std::optional<Value>& value) {
  if (!value)
    throw std::logic_error("the case did not ask for this result");
  return *value;
}

} // namespace

void check_near(double value, double expected, double tolerance, const char* text, int line) {
  const double error = (value - expected) / std::abs(expected);
  BOOST_CHECK_MESSAGE(
      std::abs(error) <= tolerance,
      fmt::format("line {}: {} = {:.7g}, expected {:.7g} ({:+.3g}%, allowed {:.3g}%)", line, text,
                  value, expected, 100 * error, 100 * tolerance));
}

model::Case read(const std::string& text, const std::vector<std::string>& settings) {
  Progress silent;
  return read(text, settings, silent);
}

void check_refusal(const std::string& text, const std::vector<std::string>& phrases,
                   const std::vector<std::string>& settings) {
  std::string message = "no error";
  try {
    read(text, settings);
  } catch (const InputError& error) {
    message = error.what();
  }
  for (const std::string& phrase : phrases)
    BOOST_CHECK_MESSAGE(message.find(phrase) != std::string::npos,
                        "expected <" << phrase << "> in <" << message << ">");
}

Run::Run(const std::string& text, const std::vector<std::string>& settings)
    : model(read(text, settings, warnings)), results(results_of(model, warnings)) {}

bool Run::warns(const std::string& phrase) const {
  return warnings.text.find(phrase) != std::string::npos;
}

const analysis::Vibration& Run::vibration() const {
  return present(results.vibration);
}

const analysis::Damping& Run::eddy() const {
  return present(results.damping);
}

const machining::Lobes& Run::lobes() const {
  return present(results.responses.at(0).lobes);
}

const machining::Limit& Run::limit(int speed) const {
  return present(lobes().sites.at(0).limits.at(speed));
}

const analysis::Transient& Run::transient() const {
  return present(results.responses.at(0).transient);
}

const machining::Verdict& Run::verdict(int variant) const {
  return present(results.responses.at(variant).transient).verdict;
}

const machining::MillingRecord& Run::record() const {
  return transient().record;
}

double Run::frequency(int mode) const {
  const dynamics::System& system = vibration().system;
  return system.omega[system.real_modes().at(mode)] / (2 * pi);
}

Matrix Run::damping(double frequency_hz) const {
  return eddy().reported().damping(2 * pi * frequency_hz);
}

void check_same_modes(const Run& run, const Run& expected, double tolerance) {
  for (int k = 0; k < expected.model.mode_count; ++k)
    if (expected.frequency(k) == 0)
      BOOST_TEST(run.frequency(k) == 0);
    else
      CHECK_NEAR(run.frequency(k), expected.frequency(k), tolerance);
}

std::string plate_part(const char* name, const Vec3& size, const Vec3& center, const char* model,
                       const std::string& material) {
  return fmt::format("[[part]]\nname = '{}'\nshape = 'plate'\nmodel = '{}'\nsize = {}\n"
                     "center = {}\nmaterial = {}\n",
                     name, model, toml(size), toml(center), material);
}

std::string toml(const Vec3& v) {
  return fmt::format("[{}, {}, {}]", v.x(), v.y(), v.z());
}

} // namespace lenz::test
