#include "lenz/input/library.h"

#include "lenz/core/units.h"

namespace lenz::input {
namespace {

constexpr double kelvin(double celsius) {
  return celsius + units::ice_point;
}

constexpr const char* neodymium_source =
    "Remanence, coercivity, working temperature: Magnet Expert, Magnetic Properties of "
    "Neodymium Magnets. Permeability, temperature coefficients, density: shanghaimagnet.com, "
    "NdFeB Performance Parameter Table.";

} // namespace

const std::vector<LibraryMetal>& library_metals() {
  // conductivity [S/m], density [kg/m^3], Young's modulus [Pa], Poisson's ratio,
  // resistivity coefficient [1/K], ferromagnetic
  static const std::vector<LibraryMetal> metals{
      {"copper", 58e6, 8890, 119e9, 0.343, 3.93e-3, false,
       "Annealed, 100% IACS. Conductivity, density: V. Calcutt, Introduction to Copper: Fact "
       "Sheets (copper.org). Elastic constants: FreeCAD, material card Copper Generic. "
       "Temperature coefficient: Industrial Power Engineering and Applications Handbook, p. 970."},
      {"aluminium", 34.2e6, 2710, 68.9e9, 0.33, 3.9e-3, false,
       "Alloy 1100, annealed, 59% IACS. Conductivity, density, modulus: btimetals.com, data "
       "sheet for aluminum 1100 tubes. Poisson's ratio: Sonelastic, Modulus of elasticity and "
       "Poisson's coefficient of non-ferrous metals. Temperature coefficient: estimated by "
       "scaling that of conductor aluminium with conductivity (Industrial Power Engineering and "
       "Applications Handbook, p. 970)."},
      {"6061-T6", 25e6, 2700, 68.9e9, 0.33, 2.8e-3, false,
       "Conductivity, density, modulus: E. Badowski, Improved Machining Stability of Thin-Walled"
       " Aluminum Parts through Eddy Current Damping, MASc thesis, McMaster University, 2015. "
       "Poisson's ratio: Sonelastic, Modulus of elasticity and Poisson's coefficient of "
       "non-ferrous metals. Temperature coefficient: estimated by scaling that of conductor "
       "aluminium with conductivity (Industrial Power Engineering and Applications Handbook, p. "
       "970)."},
      {"7075-T6", 19.4e6, 2810, 71.7e9, 0.33, 2.2e-3, false,
       "Conductivity, density, elastic constants: Wikipedia, 7075 aluminium alloy. Temperature "
       "coefficient: estimated by scaling that of conductor aluminium with conductivity "
       "(Industrial Power Engineering and Applications Handbook, p. 970)."},
      {"2024-T3", 17.4e6, 2780, 73e9, 0.33, 2.0e-3, false,
       "30% IACS. Conductivity, density, modulus: spacematdb.com, Product data of AA2024-T3. "
       "Poisson's ratio: Sonelastic, Modulus of elasticity and Poisson's coefficient of "
       "non-ferrous metals. Temperature coefficient: estimated by scaling that of conductor "
       "aluminium with conductivity (Industrial Power Engineering and Applications Handbook, p. "
       "970)."},
      {"brass", 16.2e6, 8530, 110e9, 0.31, 1.5e-3, false,
       "C26000, 70% copper, 28% IACS. Conductivity, density: Olin Brass, C26000 Cartridge Brass "
       "Alloy Data Specifications. Elastic constants: MakeItFrom, UNS C26000 Cartridge Brass. "
       "Temperature coefficient, of brass with 63% copper: The Engineering ToolBox, Resistivity "
       "and Conductivity."},
      {"silver", 63e6, 10500, 76e9, 0.37, 3.8e-3, false,
       "Conductivity: kutayzorlu.com, Table of Resistivity and Conductivity at 20 °C. Density, "
       "elastic constants: AZoM, article 9282, on silver. Temperature coefficient: Resistivity, "
       "an unsigned table, Scribd document 100755633."},
      {"Ti-6Al-4V", 0.595e6, 4420, 114e9, 0.31, 0.4e-3, false,
       "luminatitan.com, Ti-6Al-4V (ASTM Grade 5 Titanium) technical data sheet; the modulus is "
       "chosen within its 105 to 120 GPa. Temperature coefficient: typical value without a "
       "checked source."},
      {"Inconel-718", 0.826e6, 8220, 208e9, 0.29, 0.2e-3, false,
       "Conductivity, density, modulus: High Temp Metals, Inconel 718 technical data. Poisson's "
       "ratio, temperature coefficient: typical values without a checked source."},
      {"stainless-304", 1.39e6, 8000, 193e9, 0.29, 0.97e-3, false,
       "Annealed. APAC Infrastructure, Material Specifications: 304 Stainless Steel. Temperature"
       " coefficient, the mean from 20 to 650 °C: AISI Type 304 Stainless Steel, an unsigned "
       "data sheet, Scribd document 416534641."},
      {"steel", 6.96e6, 7870, 200e9, 0.29, 4.5e-3, true,
       "Matmake, SAE/AISI 1010 Carbon Steel; the elastic constants are chosen within its 190 to "
       "210 GPa and 0.27 to 0.30. Temperature coefficient: typical value without a checked "
       "source."},
      {"carbide", 5e6, 13900, 413.7e9, 0.19, 4e-3, true,
       "Cobalt-bonded tungsten carbide. Density, elastic constants: G. Rohatgi, Approaches for "
       "Chatter Reduction in Deep Cavity and Intricate Surface Milling, SM thesis, MIT, 1998. "
       "Conductivity, temperature coefficient: typical values without a checked source."},
  };
  return metals;
}

const std::vector<LibraryGrade>& library_grades() {
  // remanence [T], recoil permeability, HcJ [A/m], coefficients of remanence and of HcJ [1/K],
  // highest working temperature [K], density [kg/m^3]
  static const std::vector<LibraryGrade> grades{
      {"N35", 1.195, 1.05, 955e3, -0.12e-2, -0.76e-2, kelvin(80), 7500, neodymium_source},
      {"N38", 1.235, 1.05, 955e3, -0.12e-2, -0.76e-2, kelvin(80), 7500, neodymium_source},
      {"N42", 1.30, 1.05, 955e3, -0.12e-2, -0.76e-2, kelvin(80), 7500, neodymium_source},
      {"N45", 1.35, 1.05, 955e3, -0.12e-2, -0.76e-2, kelvin(80), 7500, neodymium_source},
      {"N48", 1.40, 1.05, 955e3, -0.12e-2, -0.76e-2, kelvin(80), 7500, neodymium_source},
      {"N52", 1.455, 1.05, 876e3, -0.12e-2, -0.76e-2, kelvin(80), 7500, neodymium_source},
      {"N42SH", 1.31, 1.05, 1592e3, -0.12e-2, -0.50e-2, kelvin(150), 7500,
       "Mainrich International, N42SH NdFeB Magnets. Permeability, that of sintered NdFeB: "
       "magnetsales.com, Table of Properties for SmCo Magnets."},
      {"SmCo26", 1.035, 1.05, 1432e3, -0.03e-2, -0.225e-2, kelvin(300), 8400,
       "Sm2Co17. Remanence, of grade YXG26H: magnetsearcher.com, Samarium Cobalt Magnets. "
       "Coercivity, of grades without a suffix: advancedmagnets.com, How to Understand the Grade"
       " of Sintered SmCo Magnet. Coercivity coefficient, the middle of -0.15 to -0.30 %/K: "
       "vormagelectronics.com, Samarium Cobalt (SmCo) Magnets. The rest: magnetsales.com, Table "
       "of Properties for SmCo Magnets."},
      {"ferrite-Y30", 0.3825, 1.1, 199e3, -0.20e-2, 0.35e-2, kelvin(250), 4900,
       "Remanence, coercivity: awork-magnet.com, Ferrite magnet. The rest: jingxin-magnet.com, "
       "Physical property of sintered hard ferrite; permeability, coercivity coefficient and "
       "density are chosen within its 1.05 to 1.3, 0.2 to 0.5 %/K and 4800 to 5000 kg/m^3."},
  };
  return grades;
}

const std::vector<LibrarySteel>& library_steels() {
  static const std::vector<LibrarySteel> steels{
      {"1010",
       {{0, 0},          {238.7, 0.2003},  {318.3, 0.3204}, {358.1, 0.40045}, {437.7, 0.50055},
        {477.5, 0.5606}, {636.6, 0.7908},  {795.8, 0.931},  {1114.1, 1.1014}, {1273.2, 1.2016},
        {1591.5, 1.302}, {2228.2, 1.4028}, {3183.1, 1.524}, {4774.6, 1.626},  {6366.2, 1.698},
        {7957.7, 1.73},  {15915.5, 1.87},  {47746.5, 2.04}, {63662, 2.07},    {79577.5, 2.095},
        {159155, 2.2}},
       "MotorProto (MPEL/MotorProto on GitHub), material Steel 1010, up to 2.2 T. It names no "
       "measurement behind the curve."},
  };
  return steels;
}

} // namespace lenz::input
