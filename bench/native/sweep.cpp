// The loop of sweepAbove in src/methods/lattice/trinomial/assembly/trinomial/sweeps.ts.
// In: STEPS DOWN MIDDLE UP, then a value and an obstacle for each node. Out: milliseconds, and the sum of the values.
#include <iostream>
#include <numeric>

#include "timing.hpp"

struct Weights {
  double down, middle, up;
};

static void sweepAbove(const double* __restrict from, double* __restrict to, const double* __restrict obstacle,
                       int last, Weights weights) {
  for (int node = 1; node < last; node++) {
    const double held = weights.down * from[node - 1] + weights.up * from[node + 1] + weights.middle * from[node];
    to[node] = held < obstacle[node] ? obstacle[node] : held;
  }
}

// Node 1, where the loop starts to write, falls on a cache line's boundary.
constexpr int MOST_NODES = 2600, PADDING = 7;
alignas(64) static double arrays[3][MOST_NODES + PADDING + 1];

int main() {
  int steps;
  Weights weights;
  std::cin >> steps >> weights.down >> weights.middle >> weights.up;
  double *values = arrays[0] + PADDING, *scratch = arrays[1] + PADDING, *obstacle = arrays[2] + PADDING;
  std::vector<double> start;
  for (double value; start.size() < MOST_NODES && std::cin >> value >> obstacle[start.size()];) start.push_back(value);
  const int last = start.size() - 1;
  const auto march = [&] {
    std::copy(start.begin(), start.end(), values);
    for (int step = 0; step < steps; step++) {
      sweepAbove(values, scratch, obstacle, last, weights);
      std::swap(values, scratch);
      values[0] = start[0];
      values[last] = start[last];
    }
  };
  std::cout.precision(17);
  std::cout << timeOf(march, 300) << ' ' << std::accumulate(values, values + last + 1, 0.0) << '\n';
}
