#pragma once

#include <vector>

namespace lenz::mesh {

/// Ascending coordinates of the grid lines along one direction.
using Lines = std::vector<double>;

/// What the cells along one coordinate must respect.
class Grading {
public:
  /// A cell may be larger than a wanted size by `growth` times its distance from that place.
  Grading(double largest_size, double growth) : largest_size_(largest_size), growth_(growth) {}

  /// Requires a line. The first and last of these bound the grid.
  void add_line(double at) { breaks_.push_back(at); }
  /// Asks for cells of this size near a place.
  void refine(double at, double size) { wishes_.push_back({at, size}); }

  /// Required lines closer than `resolution` merge. Between two of them there are `density`
  /// times as many cells as the sizes ask for, rounded up.
  Lines lines(double resolution, double density = 1) const;

private:
  struct Wish {
    double at;
    double size;
  };

  /// Sorts the wishes, and lowers each to what the others ask for at its place.
  void settle();
  /// Once the wishes are settled.
  double size_at(double x) const;
  void fill(double from, double to, double density, Lines& lines) const;

  double largest_size_;
  double growth_;
  std::vector<double> breaks_;
  std::vector<Wish> wishes_;
};

/// The index of the line nearest to x.
int nearest_line(const Lines& lines, double x);
/// The index of the interval that holds x, or of the nearest one.
int interval_of(const Lines& lines, double x);
/// The lines from the one nearest to `from` to the one nearest to `to`.
Lines lines_between(const Lines& lines, double from, double to);

} // namespace lenz::mesh
