#pragma once

#include <array>

/// The innermost loops of the field and of the inductance. They are compiled once for each
/// instruction set, so they take plain numbers. Vectors have three consecutive values.
namespace lenz::kernels {

/// A solid of uniform polarisation.
struct Magnet {
  std::array<double, 3> center;
  std::array<double, 9> axes;         ///< one after the other
  std::array<double, 3> half;         ///< its half-sizes; of a cylinder, the radius comes first
  std::array<double, 3> polarisation; ///< along its axes [T]
};

/// How a point follows the 4 × 4 × 4 nodes around it.
struct Footprint {
  int corner;                     ///< the first of them
  int row;                        ///< from one to the next along the second direction
  int layer;                      ///< the same along the third
  std::array<double, 12> weights; ///< four along each direction
};

struct Kernels {
  const char* instruction_set;

  /// Add B [T] at `n` points.
  void (*add_cuboid)(const Magnet& magnet, int n, const double* points, double* B);
  void (*add_cylinder)(const Magnet& magnet, int n, const double* points, double* B);

  /// Adds a vector at each of `n` points to the nodes, whose components lie `stride` apart.
  void (*deposit)(const Footprint* footprints, int n, const double* vectors, double* nodes,
                  long stride);
  /// The transpose: adds to each vector its value between the nodes.
  void (*collect)(const Footprint* footprints, int n, double* vectors, const double* nodes,
                  long stride);
};

/// The fastest that this processor runs.
const Kernels& fastest();
/// Those that every processor of this kind runs.
const Kernels& portable();
/// One number at a time, with the standard library's functions: for tests and benchmarks.
const Kernels& scalar();

} // namespace lenz::kernels
