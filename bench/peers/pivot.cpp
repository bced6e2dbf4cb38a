// Verified pivots with Boost.Interval, at their quickest: the rounding mode is set once, not for each operation.
//   pivot ROWS COLUMNS
// prints nanoseconds for one entry: of the pivot of Fuenfzig et al., and of a tableau that holds intervals.
#include <algorithm>
#include <boost/numeric/interval.hpp>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

namespace intervals = boost::numeric::interval_lib;
using Guarded = boost::numeric::interval<double>;
using Interval = intervals::unprotect<Guarded>::type;

static int rows, columns;

// Entries are doubles. What each loses to rounding, times its variable's domain, goes to the row's right side.
static void collectingPivot(std::vector<double> &cells, std::vector<Interval> &sides, int r, int q) {
  const Interval domain(-1, 1);
  auto store = [&](double &cell, Interval &side, const Interval &value) {
    cell = (value.lower() + value.upper()) / 2;  // Boost's median would switch the rounding mode.
    side += (value - cell) * domain;
  };
  double *source = &cells[r * columns];
  const double pivot = source[q];
  source[q] = -1;
  sides[r] /= -pivot;
  for (int k = 0; k < columns; k++) store(source[k], sides[r], Interval(-source[k]) / pivot);
  for (int i = 0; i < rows; i++) {
    if (i == r) continue;
    double *target = &cells[i * columns];
    const Interval factor(target[q]);
    Interval side = sides[i] + factor * sides[r];
    target[q] = 0;
    for (int k = 0; k < columns; k++) store(target[k], side, factor * source[k] + target[k]);
    sides[i] = side;
  }
}

static void intervalPivot(std::vector<Interval> &cells, std::vector<Interval> &, int r, int q) {
  Interval *source = &cells[r * columns];
  const Interval pivot = source[q];
  source[q] = -1;
  for (int k = 0; k < columns; k++) source[k] = -source[k] / pivot;
  for (int i = 0; i < rows; i++) {
    if (i == r) continue;
    Interval *target = &cells[i * columns];
    const Interval factor = target[q];
    target[q] = 0;
    for (int k = 0; k < columns; k++) target[k] += factor * source[k];
  }
}

// The best of several batches, each on a fresh tableau. A second pivot in the same place undoes the first.
template <class Entry, class Pivot> static double nanoseconds(const std::vector<double> &start, Pivot pivot) {
  const int pairs = 5;
  double best = 1e9;
  for (int batch = 0; batch < 30; batch++) {
    std::vector<Entry> cells(start.begin(), start.end());
    std::vector<Interval> sides(rows, Interval(0));
    const auto before = std::chrono::steady_clock::now();
    for (int k = 0; k < 2 * pairs; k++) pivot(cells, sides, k / 2, k / 2);
    const std::chrono::duration<double, std::nano> elapsed = std::chrono::steady_clock::now() - before;
    best = std::min(best, elapsed.count() / (2.0 * pairs * rows * columns));
    if (!(norm(cells.back() + sides.back()) < 1e9)) std::abort();
  }
  return best;
}

int main(int, char **arguments) {
  rows = std::atoi(arguments[1]);
  columns = std::atoi(arguments[2]);
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::vector<double> start(rows * columns);
  for (double &cell : start) cell = uniform(generator);
  for (int k = 0; k < std::min(rows, columns); k++) start[k * columns + k] = 2;
  Guarded::traits_type::rounding rounding;
  std::printf("%g %g\n", nanoseconds<double>(start, collectingPivot), nanoseconds<Interval>(start, intervalPivot));
}
