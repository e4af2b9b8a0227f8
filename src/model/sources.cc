#include "lenz/model/sources.h"

#include <algorithm>

namespace lenz::model {

const Carrier* Sources::carrier_of(int body) const {
  for (const Carrier& carrier : carriers)
    if (std::find(carrier.bodies.begin(), carrier.bodies.end(), body) != carrier.bodies.end())
      return &carrier;
  return nullptr;
}

std::optional<double> Sources::magnet_mass() const {
  double mass = 0;
  for (const Magnet& magnet : magnets) {
    if (magnet.density == 0)
      return std::nullopt;
    mass += magnet.density * magnet.block.volume();
  }
  return mass;
}

bool Sources::permeable() const {
  return !iron.empty() || std::any_of(magnets.begin(), magnets.end(), [](const Magnet& magnet) {
    return magnet.relative_permeability > 1;
  });
}

std::vector<Strength> Sources::varying_strengths() const {
  std::vector<Strength> strengths;
  for (const int c : varying())
    strengths.push_back(coils[c].strength);
  return strengths;
}

std::vector<int> Sources::varying() const {
  std::vector<int> indices;
  for (int c = 0; c < count(coils); ++c)
    if (coils[c].strength.varies())
      indices.push_back(c);
  return indices;
}

std::vector<geometry::Solid> Sources::bodies() const {
  std::vector<geometry::Solid> all;
  for (const Magnet& magnet : magnets)
    all.push_back({magnet.block});
  for (const Iron& piece : iron)
    all.push_back(piece.solid);
  return all;
}

std::vector<NamedBlock> Sources::named_blocks() const {
  std::vector<NamedBlock> all;
  for (const Magnet& magnet : magnets)
    all.push_back({"magnet", magnet.name, magnet.block, magnet.where});
  for (const Iron& piece : iron)
    all.push_back({"iron", piece.name, piece.solid.block, piece.where});
  for (const Coil& coil : coils)
    for (const geometry::Block& block : coil.winding)
      all.push_back({"coil", coil.name, block, coil.where});
  return all;
}

std::vector<geometry::Block> Sources::blocks() const {
  std::vector<geometry::Block> all;
  for (const NamedBlock& named : named_blocks())
    all.push_back(named.block);
  return all;
}

} // namespace lenz::model
