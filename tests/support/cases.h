#pragma once

#include "lenz/analysis/results.h"

#include <boost/test/unit_test.hpp>

#include <random>

/// Checks that `value` is within a relative `tolerance` of `expected`.
#define CHECK_NEAR(value, expected, tolerance)                                                     \
  lenz::test::check_near(value, expected, tolerance, #value, __LINE__)

namespace lenz::test {

void check_near(double value, double expected, double tolerance, const char* text, int line);

/// Keeps the warnings.
struct Warnings : Progress {
  std::string text;
  void warn(const std::string& warning) override { text += warning + "\n"; }
};

/// Reads a case whose bare lengths are in millimetres.
model::Case read(const std::string& text, const std::vector<std::string>& settings = {});

/// Checks that reading a case fails with a message that holds all the phrases.
void check_refusal(const std::string& text, const std::vector<std::string>& phrases,
                   const std::vector<std::string>& settings = {});

/// All that a run of a case gives.
struct Run {
  explicit Run(const std::string& text, const std::vector<std::string>& settings = {});

  Warnings warnings;
  model::Case model;
  analysis::Results results;

  bool warns(const std::string& phrase) const;
  const analysis::Vibration& vibration() const;
  const analysis::Damping& eddy() const;
  const machining::Lobes& lobes() const;
  /// At the first site.
  const machining::Limit& limit(int speed = 0) const;
  const analysis::Transient& transient() const;
  const machining::Verdict& verdict(int variant = 0) const;
  const machining::MillingRecord& record() const;
  /// Of the structure alone [Hz].
  double frequency(int mode) const;
  /// Of the reported coordinates.
  Matrix damping(double frequency_hz = 0) const;
};

/// Checks all natural frequencies, to a relative `tolerance`.
void check_same_modes(const Run& run, const Run& expected, double tolerance);

/// A [[part]]; `material` is TOML.
std::string plate_part(const char* name, const Vec3& size, const Vec3& center, const char* model,
                       const std::string& material);

/// A vector as TOML.
std::string toml(const Vec3& v);

/// Seeded random values.
class Random {
public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double between(double low, double high) {
    return std::uniform_real_distribution<double>(low, high)(engine_);
  }
  Vec3 vector(double low = -1, double high = 1) {
    Vec3 v;
    for (double& entry : v)
      entry = between(low, high);
    return v;
  }
  Mat3 rotation() {
    const Vec3 axis = vector().normalized();
    return Eigen::AngleAxisd(between(0, pi), axis).matrix();
  }

private:
  std::mt19937 engine_;
};

} // namespace lenz::test
