#include "input/case/readers.h"
#include "lenz/input/library.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

model::Material properties(const LibraryMetal& metal) {
  return {metal.conductivity, metal.density, metal.youngs_modulus, metal.poisson_ratio,
          metal.ferromagnetic};
}

const LibraryMetal& from_library(const Table& entry, const std::string& key,
                                 const MaterialNeeds& needs, bool conductivity_given) {
  const LibraryMetal& metal = entry.look_up(key, library_metals(), "material");
  if (metal.ferromagnetic && needs.conductivity && !conductivity_given)
    entry.fail(key, fmt::format("\"{}\" is ferromagnetic, and lenz models eddy currents in "
                                "non-magnetic conductors only.\nA magnet would pull on this part "
                                "and change the field as it moves. If it is far from all magnets, "
                                "write {{ base = \"{}\", conductivity = 0 }}.",
                                metal.name, metal.name));
  return metal;
}

/// By density and modulus. Austenitic steels and nickel alloys are a little denser.
bool looks_like_steel(const LibraryMetal& metal) {
  return metal.density > 7600 && metal.density < 7950 && metal.youngs_modulus > 185e9 &&
         metal.youngs_modulus < 220e9;
}

/// Sets the properties that a table gives. Without a base, those that are needed must be there.
void read_properties(const Table& table, const MaterialNeeds& needs, bool warmed,
                     LibraryMetal& metal) {
  const auto read = [&](const char* key, bool needed, const Bounds& bounds, double& value) {
    if (table.has("base"))
      value = table.number_or(key, value, bounds);
    else if (needed || table.has(key))
      value = table.number(key, bounds);
  };
  read("conductivity", needs.conductivity, Bounds::non_negative(), metal.conductivity);
  read("resistivity_coefficient", warmed && metal.conductivity > 0, {},
       metal.resistivity_coefficient);
  read("density", needs.density, Bounds::positive(), metal.density);
  read("youngs_modulus", needs.elasticity, Bounds::positive(), metal.youngs_modulus);
  read("poisson_ratio", needs.elasticity, {-1, 0.5, true}, metal.poisson_ratio);
  if (table.has("ferromagnetic"))
    metal.ferromagnetic = table.flag("ferromagnetic");
  else if (!table.has("base"))
    metal.ferromagnetic = looks_like_steel(metal);
}

} // namespace

model::Material library_material(const std::string& name) {
  for (const LibraryMetal& metal : library_metals())
    if (metal.name == name)
      return properties(metal);
  throw std::logic_error("the library has no " + name);
}

model::Material read_material(const Table& entry, const MaterialNeeds& needs, double temperature) {
  const double warming = temperature - room_temperature;
  LibraryMetal metal{};
  if (entry.has_text("material")) {
    metal = from_library(entry, "material", needs, false);
  } else if (entry.has("material") || needs.conductivity || needs.density || needs.elasticity) {
    const Table table = entry.table("material");
    if (table.has("base"))
      metal = from_library(table, "base", needs,
                           table.has("conductivity") && table.number("conductivity") == 0);
    read_properties(table, needs, std::abs(warming) > 1e-9, metal);
  }
  const double resistivity = 1 + metal.resistivity_coefficient * warming;
  if (resistivity < 0.2)
    entry.fail("temperature",
               fmt::format("at {:.4g} K, resistivity is far from linear in temperature.\nLeave the "
                           "temperature out, and give the conductivity that holds there.",
                           temperature));
  model::Material material = properties(metal);
  material.conductivity /= resistivity;
  return material;
}

double read_temperature(const Table& entry, double otherwise) {
  return entry.has("temperature") ? entry.number("temperature", Bounds::positive(1500)) : otherwise;
}

} // namespace lenz::input
