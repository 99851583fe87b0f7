#pragma once
#include <algorithm>
#include <ctime>
#include <vector>

// The median processor milliseconds of a warm call, as in bench/timing.ts. A budget of 0 times one cold call.
template <class Work>
double timeOf(Work work, double budget) {
  const auto now = [] { return 1000.0 * std::clock() / CLOCKS_PER_SEC; };
  long calls = 0;
  const double warming = now();
  do {
    work();
    calls++;
  } while (now() - warming < budget / 3);
  if (budget == 0) return now() - warming;
  const long batch = (calls + 9) / 10;
  std::vector<double> samples;
  const double measuring = now();
  do {
    const double start = now();
    for (long call = 0; call < batch; call++) work();
    samples.push_back((now() - start) / batch);
  } while (samples.size() < 3 || now() - measuring < 2 * budget / 3);
  std::sort(samples.begin(), samples.end());
  return samples[samples.size() / 2];
}
