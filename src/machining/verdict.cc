#include "lenz/machining/verdict.h"

#include "lenz/dynamics/signal.h"
#include "lenz/machining/tool_path.h"

namespace lenz::machining {
namespace {

/// From one stretch to the next, a vibration that keeps this much is not dying out.
constexpr double sustained_level = 0.95;

/// u(t) − u(t − some periods); the cut starts from rest.
Matrix regenerative_part(const MillingRecord& record, int periods = 1) {
  Matrix difference = record.displacement;
  const Index n = std::max<Index>(0, difference.rows() - periods * record.steps_per_period);
  difference.bottomRows(n) -= record.displacement.topRows(n);
  return difference;
}

/// The root mean square of each of `n` equal stretches.
Vector levels(const Matrix& signal, Index n) {
  Vector rms(n);
  for (Index k = 0; k < n; ++k) {
    const Index first = signal.rows() * k / n;
    const Index rows = std::max<Index>(1, signal.rows() * (k + 1) / n - first);
    rms[k] = signal.middleRows(first, rows).norm() / std::sqrt(static_cast<double>(rows));
  }
  return rms;
}

/// The revolutions that the statistics cover.
Range steady_revolutions(const MillingRecord& record, bool travels) {
  constexpr double fully_engaged = 0.98;
  const double full = fully_engaged * record.engagement.maxCoeff();
  Range range{0, record.revolutions()};
  while (record.engagement[range.begin] < full)
    ++range.begin;
  while (record.engagement[range.end - 1] < full)
    --range.end;
  range.begin += range.size() / (travels ? 10 : 2);
  return range;
}

/// The first step of those revolutions, and the number of their steps.
std::pair<Index, Index> steady_steps(const MillingRecord& record, const Range& steady) {
  const Index per_turn = record.steps_per_revolution;
  const Index first = steady.begin * per_turn;
  return {first, std::min(steady.size() * per_turn, record.force.rows() - first)};
}

/// At one place the regenerative part either decays or does not, however small it still is.
void judge_stationary(const MillingRecord& record, const Matrix& regenerative, Verdict& verdict) {
  constexpr double noise = 1e-4; // of the vibration, as is the next
  constexpr double died_out = 0.05;
  const Vector level = levels(regenerative, 4);
  const double vibration = levels(record.displacement, 4)[3];
  verdict.chatter =
      level[3] > noise * vibration && level[3] > std::min(sustained_level * level[2], level[0]);
  verdict.chatter_fraction = verdict.chatter ? 1 : 0;
  verdict.settled = record.revolutions() >= 8 &&
                    regenerative.rows() >= 8 * record.steps_per_period &&
                    (verdict.chatter || level[3] <= died_out * vibration);
}

/// The largest sudden change of the force in each of `n` stretches, as a fraction of that force:
/// where the path turns a corner, or the teeth enter or leave material.
Vector jolts(const MillingRecord& record, const model::Tool& tool, const model::Cut& cut, Index n) {
  const ToolPath path(cut.path);
  const double advance = cut.feed_per_tooth * tool.n_teeth();
  const Vector& engagement = record.engagement;
  Vector largest = Vector::Zero(n);
  for (int turn = 1; turn < record.revolutions(); ++turn) {
    const double corner =
        (path.at((turn + 1) * advance).direction - path.at(turn * advance).direction).norm();
    const double edge =
        std::abs(engagement[turn] - engagement[turn - 1]) / std::max(engagement.maxCoeff(), 1e-300);
    double& jolt = largest[turn * n / record.revolutions()];
    jolt = std::max(jolt, corner + edge);
  }
  return largest;
}

/// Along a path the response never quite repeats, so chatter must also be large: a stretch counts
/// if its regenerative part is a tenth of the largest vibration, more than a jolt would explain,
/// and not just dying out.
void judge_travelling(const MillingRecord& record, const Matrix& regenerative,
                      const model::Tool& tool, const model::Cut& cut, Verdict& verdict) {
  constexpr double large = 0.1;   // of the largest vibration
  constexpr double lasting = 0.8; // of its level, two stretches later
  constexpr double calm = 0.25;   // a jolt
  const Index n = std::max(4, record.revolutions() / 8);
  const Vector level = levels(regenerative, n);
  const Vector engaged = levels(record.engagement, n);
  const Vector jolt = jolts(record, tool, cut, n);
  const double vibration = levels(record.displacement, n).maxCoeff();
  int cutting = 0;
  int chattering = 0;
  bool sustained = false;
  for (Index k = 2; k < n; ++k) {
    if (engaged[k - 2] == 0 || engaged[k] == 0)
      continue;
    ++cutting;
    const bool grows = level[k] > (large + 2 * std::max(jolt[k - 1], jolt[k])) * vibration &&
                       level[k] > sustained_level * level[k - 1] &&
                       level[std::min(k + 2, n - 1)] > lasting * level[k];
    sustained = level[k] > large * vibration && (sustained || grows);
    chattering += sustained ? 1 : 0;
  }
  verdict.chatter = chattering > 0;
  verdict.chatter_fraction = cutting > 0 ? static_cast<double>(chattering) / cutting : 0;
  // Among many jolts, no stretch may be calm enough to tell.
  verdict.settled =
      record.revolutions() >= 16 && (verdict.chatter || (jolt.array() < calm).count() > n / 4);
}

} // namespace

Verdict judge(const MillingRecord& record, const model::Tool& tool, const model::Cut& cut) {
  constexpr double repeats = 0.1; // the change after two periods, over that after one
  Verdict verdict;
  const bool travels = cut.travels();
  const Matrix regenerative = regenerative_part(record);
  if (travels)
    judge_travelling(record, regenerative, tool, cut, verdict);
  else
    judge_stationary(record, regenerative, verdict);
  if (record.ran_away) {
    verdict.chatter = verdict.settled = true;
    verdict.chatter_fraction = 1;
  }

  const Index per_turn = record.steps_per_revolution;
  verdict.steady = steady_revolutions(record, travels);
  const auto [first, rows] = steady_steps(record, verdict.steady);
  const auto force = record.force.middleRows(first, rows);
  const auto displacement = record.displacement.middleRows(first, rows);
  verdict.period_doubling =
      verdict.chatter && regenerative_part(record, 2).middleRows(first, rows).norm() <
                             repeats * regenerative.middleRows(first, rows).norm();
  verdict.mean_force = force.colwise().mean();
  verdict.peak_force = force.cwiseAbs().colwise().maxCoeff();
  verdict.peak_displacement = displacement.cwiseAbs().colwise().maxCoeff();
  for (Index row = 0; row < rows; row += per_turn) {
    const auto turn = displacement.middleRows(row, std::min(per_turn, rows - row));
    verdict.rms_vibration += (turn.rowwise() - turn.colwise().mean()).colwise().squaredNorm();
  }
  verdict.rms_vibration = (verdict.rms_vibration / rows).cwiseSqrt();
  return verdict;
}

void add_spectrum(MillingRecord& record, Verdict& verdict) {
  constexpr int max_revolutions = 64; // in a window
  const auto [first, rows] = steady_steps(record, verdict.steady);
  const Index per_turn = record.steps_per_revolution;
  // Windows of whole revolutions put the tooth harmonics exactly on lines of the spectrum.
  Index length = per_turn;
  while (2 * length <= std::min(rows, max_revolutions * per_turn))
    length *= 2;
  if (length > rows)
    return;
  const double resolution = 1 / (static_cast<double>(length) * record.step);
  const Index lines = length / 2;
  record.spectrum.resize(lines, 7);
  record.spectrum << resolution * Vector::LinSpaced(lines, 0, static_cast<double>(lines - 1)),
      dynamics::amplitude_spectrum(record.force.middleRows(first, rows), length),
      dynamics::amplitude_spectrum(record.displacement.middleRows(first, rows), length);
  if (verdict.chatter) {
    Index peak = 0;
    dynamics::amplitude_spectrum(regenerative_part(record).middleRows(first, rows), length)
        .rowwise()
        .squaredNorm()
        .maxCoeff(&peak);
    verdict.chatter_frequency = record.spectrum(peak, 0);
  }
}

} // namespace lenz::machining
