#include "input/document/spelling.h"
#include "lenz/core/error.h"
#include "lenz/core/units.h"
#include "lenz/input/library.h"

#include <fmt/format.h>

#include <sstream>
#include <utility>

namespace lenz::input {
namespace {

constexpr const char* metal_heading =
    "Metals, for material = \"NAME\" in a [[part]]\n"
    "               conductivity  density  Young's  Poisson's  resistivity\n"
    "                       MS/m   kg/m^3      GPa      ratio          %/K\n";
constexpr const char* grade_heading =
    "Magnet grades, for grade = \"NAME\" in a [[magnet]]\n"
    "                   Br      recoil    HcJ      Br     HcJ   up to  density\n"
    "                    T  permeability  kA/m     %/K     %/K    degC   kg/m^3\n";
constexpr const char* steel_heading = "Soft steels, for material = \"NAME\" in an [[iron]]\n";

std::string line_of(const LibraryMetal& metal) {
  return fmt::format("  {:<15}{:>10g}{:>9g}{:>9g}{:>11g}{:>13g}{}\n", metal.name,
                     metal.conductivity / 1e6, metal.density, metal.youngs_modulus / 1e9,
                     metal.poisson_ratio, 100 * metal.resistivity_coefficient,
                     metal.ferromagnetic ? "  ferromagnetic" : "");
}

std::string line_of(const LibraryGrade& grade) {
  return fmt::format("  {:<13}{:>6g}{:>14g}{:>6g}{:>8g}{:>8g}{:>8g}{:>9g}\n", grade.name,
                     grade.remanence, grade.relative_permeability, grade.coercivity / 1e3,
                     100 * grade.remanence_coefficient, 100 * grade.coercivity_coefficient,
                     grade.max_temperature - units::ice_point, grade.density);
}

std::string line_of(const LibrarySteel& steel) {
  return fmt::format("  {:<13}a B-H curve of {} points, up to {:g} T\n", steel.name,
                     steel.bh_curve.size(), steel.bh_curve.back()[1]);
}

std::string wrapped(const std::string& text) {
  constexpr std::size_t width = 80;
  std::istringstream words(text);
  std::string lines;
  std::string line;
  for (std::string word; words >> word; line += word) {
    if (line.size() + word.size() >= width)
      lines += std::exchange(line, "") + "\n";
    line += line.empty() ? "" : " ";
  }
  return lines + line + "\n";
}

/// Calls `visit` with the heading and the entries of each kind.
template <typename Visit>
void for_each_kind(const Visit& visit) {
  visit(metal_heading, library_metals());
  visit(grade_heading, library_grades());
  visit(steel_heading, library_steels());
}

} // namespace

std::string library_listing() {
  std::string text;
  for_each_kind([&](const char* heading, const auto& entries) {
    text += heading;
    for (const auto& entry : entries)
      text += line_of(entry);
    text += "\n";
  });
  return text + "The values hold at 20 degC. \"lenz materials NAME\" gives their sources.\n";
}

std::string library_entry(const std::string& name) {
  std::string text;
  std::vector<std::string> known;
  for_each_kind([&](const char* heading, const auto& entries) {
    for (const auto& entry : entries)
      if (known.emplace_back(entry.name) == name)
        text = heading + line_of(entry) + "\n" + wrapped(entry.source);
  });
  if (text.empty())
    throw InputError({"lenz"}, "unknown material \"" + name + "\".\n" + suggestion(name, known));
  for (const LibrarySteel& steel : library_steels())
    if (steel.name == name) {
      text += "\n    H [A/m]    B [T]\n";
      for (const auto& [H, B] : steel.bh_curve)
        text += fmt::format("{:>11g}{:>9g}\n", H, B);
    }
  return text;
}

} // namespace lenz::input
