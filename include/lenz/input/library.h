#pragma once

#include <array>
#include <string>
#include <vector>

/// The built-in materials. Values are SI and hold at 20 °C.
namespace lenz::input {

/// A conductor or structural material.
struct LibraryMetal {
  std::string name;
  double conductivity;
  double density;
  double youngs_modulus;
  double poisson_ratio;
  double resistivity_coefficient; ///< relative rise of resistivity [1/K]
  bool ferromagnetic;
  std::string source;
};

/// A permanent-magnet grade.
struct LibraryGrade {
  std::string name;
  double remanence;              ///< the middle of the grade's range [T]
  double relative_permeability;  ///< of the recoil line
  double coercivity;             ///< the least intrinsic coercivity, HcJ [A/m]
  double remanence_coefficient;  ///< relative change of remanence [1/K]
  double coercivity_coefficient; ///< relative change of intrinsic coercivity [1/K]
  double max_temperature;        ///< highest working temperature [K]
  double density;
  std::string source;
};

/// A soft steel for yokes and cores.
struct LibrarySteel {
  std::string name;
  std::vector<std::array<double, 2>> bh_curve; ///< {H [A/m], B [T]}, rising from {0, 0}
  std::string source;
};

const std::vector<LibraryMetal>& library_metals();
const std::vector<LibraryGrade>& library_grades();
const std::vector<LibrarySteel>& library_steels();

/// Tables of all of them.
std::string library_listing();
/// One of them with its sources. Throws an InputError.
std::string library_entry(const std::string& name);

} // namespace lenz::input
