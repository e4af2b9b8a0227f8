#include "lenz/dynamics/impact_test.h"

#include <algorithm>

namespace lenz::dynamics {
namespace {

constexpr int least_ringing = 32; // samples after a pulse, for it to be a hit

double median_of(Vector values) {
  std::nth_element(values.begin(), values.begin() + values.size() / 2, values.end());
  return values[values.size() / 2];
}

/// The standard deviation of some samples; 0 if there are none.
double deviation_of(const Eigen::Ref<const Vector>& samples) {
  return samples.size() == 0 ? 0 : std::sqrt((samples.array() - samples.mean()).square().mean());
}

/// The samples at which the force is high.
struct Pulse {
  Index begin = 0;
  Index end = 0;
  Index top = 0;

  /// How far its flanks and the ringing of a filter may reach.
  Index margin() const { return 8 + 2 * (end - begin); }
};

std::vector<Pulse> find_pulses(const Vector& force, double noise) {
  constexpr double least_height = 0.05; // of the highest pulse
  constexpr int signal_to_noise = 8;
  Index top = 0;
  const double threshold =
      std::max(least_height * force.cwiseAbs().maxCoeff(&top), signal_to_noise * noise);
  const Vector pushing = force[top] > 0 ? force : -force;
  std::vector<Pulse> pulses;
  for (Index k = 0; k < pushing.size(); ++k) {
    if (!(pushing[k] > threshold))
      continue;
    // An anti-aliasing filter makes a short pulse ripple.
    if (pulses.empty() ||
        k - pulses.back().end > std::max<Index>(6, (pulses.back().end - pulses.back().begin) / 2))
      pulses.push_back({k, k, k});
    Pulse& pulse = pulses.back();
    pulse.end = k + 1;
    pulse.top = pushing[k] > pushing[pulse.top] ? k : pulse.top;
  }
  return pulses;
}

/// Whether three samples in a row have the extreme value, and the signal runs steeply into them.
bool is_clipped(const Vector& signal) {
  constexpr double steep = 0.02; // the last step, over the extreme
  for (const double extreme : {signal.minCoeff(), signal.maxCoeff()})
    for (Index k = 1; k + 3 <= signal.size(); ++k)
      if (std::abs(extreme) > 0.5 * signal.cwiseAbs().maxCoeff() &&
          (signal.segment<3>(k).array() == extreme).all() &&
          std::abs(signal[k - 1] - extreme) > steep * std::abs(extreme))
        return true;
  return false;
}

/// Three times as many samples as it takes a response to sink into its noise, for what follows
/// would add only noise.
Index useful_length(const Eigen::Ref<const Vector>& response) {
  constexpr Index n_pieces = 64;
  constexpr int least_samples = 4096;
  const Index piece = response.size() / n_pieces;
  const Vector levels = Vector::NullaryExpr(
      n_pieces, [&](Index k) { return deviation_of(response.segment(k * piece, piece)); });
  const double floor = std::max(1.5 * median_of(levels.tail(8)), 1e-5 * levels.maxCoeff());
  Index n_loud = n_pieces;
  while (n_loud > 0 && levels[n_loud - 1] <= floor)
    --n_loud;
  return n_loud == 0
             ? response.size()
             : std::min(response.size(), std::max<Index>(least_samples, 3 * n_loud * piece));
}

/// The signals of a record, with the force less its offset, and their noise.
struct TapRecord {
  Vector force;
  const Vector& response;
  double step = 0;
  double force_noise = 0;
  double response_noise = 0;

  /// Whether a pulse starts a hit of its own. A rebound comes sooner than an arm can strike again,
  /// and is weaker.
  bool starts_hit(const Pulse& pulse, const std::vector<Pulse>& before) const {
    constexpr double rebound_time = 0.05;     // [s]
    constexpr double strongest_rebound = 0.7; // over the first pulse, as is the next
    constexpr double weakest_hit = 0.15;
    constexpr double died_out = 0.005; // of the range of the ringing
    const Pulse& first = before.front();
    const Index begin = pulse.begin - pulse.margin();
    const Index gap = begin - before.back().end;
    const double strength = force[pulse.top] / force[first.top];
    const bool soon = static_cast<double>(pulse.top - before.back().top) * step < rebound_time;
    if (gap < least_ringing || (soon && strength < strongest_rebound) || strength < weakest_hit)
      return false;
    const auto ringing = response.segment(first.begin, begin - first.begin);
    const double left = std::min(deviation_of(ringing.tail(gap / 8)),
                                 deviation_of(ringing.tail(std::min<Index>(gap, 16))) * 10);
    return left <
           std::max(died_out * (ringing.maxCoeff() - ringing.minCoeff()), 2 * response_noise);
  }

  Hit cut(const std::vector<Pulse>& pulses, Index end) const {
    const Pulse& first = pulses.front();
    const Index begin = std::max<Index>(0, first.begin - first.margin());
    const Index n =
        std::min(end - begin, std::max(useful_length(response.segment(begin, end - begin)),
                                       pulses.back().end + pulses.back().margin() - begin));
    Hit hit{step * static_cast<double>(first.top), force.segment(begin, n),
            response.segment(begin, n), std::min(n, first.end + first.margin() - begin)};
    hit.clipped = is_clipped(hit.force) || is_clipped(hit.response);
    hit.cut_off = first.top > 0 && hit.force[0] / force[first.top] > 0.2;
    if (pulses.size() > 1) {
      hit.second_pulse = step * static_cast<double>(pulses[1].top - first.top);
      hit.pulse_end = std::min(hit.pulse_end, pulses[1].begin - begin);
    }

    Eigen::ArrayX<bool> kept = hit.force.array().abs() > 5 * force_noise;
    for (const Pulse& pulse : pulses) {
      const Index from = std::max<Index>(0, pulse.begin - pulse.margin() - begin);
      kept.segment(from, std::min(n, pulse.end + pulse.margin() - begin) - from).setConstant(true);
    }
    hit.force = kept.select(hit.force, 0);

    // Ringing averages out under a Hann window.
    const Eigen::ArrayXd hann = Eigen::ArrayXd::LinSpaced(n / 2, 0, pi).sin().square();
    hit.response.array() -= (hann * hit.response.tail(n / 2).array()).sum() / hann.sum();
    if (const double left = deviation_of(hit.response.tail(n / 16)); left > 2 * response_noise)
      hit.left_ringing = left / hit.response.cwiseAbs().maxCoeff();
    return hit;
  }
};

} // namespace

Index until_next_blow(const Vector& ringing, double period) {
  const auto piece = static_cast<Index>(std::ceil(2 * period));
  const auto level = [&](Index first) {
    return ringing.segment(first, piece).cwiseAbs().maxCoeff();
  };
  for (Index first = piece; first + piece <= ringing.size(); first += piece)
    if (level(first) > std::max(0.1 * level(0), 2 * level(first - piece)))
      return first;
  return ringing.size();
}

std::vector<Hit> find_hits(const Vector& force, const Vector& response, double step) {
  constexpr double median_per_deviation = 0.6745; // of the size of Gaussian noise
  TapRecord record{force.array() - median_of(force), response, step};
  record.force_noise = median_of(record.force.cwiseAbs()) / median_per_deviation;
  const std::vector<Pulse> pulses = find_pulses(record.force, record.force_noise);
  if (pulses.empty())
    return {};
  const auto start_of = [](const Pulse& pulse) {
    return std::max<Index>(0, pulse.begin - pulse.margin());
  };
  record.response_noise = deviation_of(response.head(start_of(pulses.front())));

  std::vector<std::vector<Pulse>> groups;
  for (const Pulse& pulse : pulses) {
    if (groups.empty() || record.starts_hit(pulse, groups.back()))
      groups.emplace_back();
    groups.back().push_back(pulse);
  }
  std::vector<Hit> hits;
  for (int g = 0; g < count(groups); ++g) {
    const Index end = g + 1 < count(groups) ? start_of(groups[g + 1].front()) : force.size();
    if (end - groups[g].front().end >= least_ringing)
      hits.push_back(record.cut(groups[g], end));
  }
  return hits;
}

} // namespace lenz::dynamics
