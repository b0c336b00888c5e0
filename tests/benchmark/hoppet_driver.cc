// Times HOPPET natively on the Les Houches NNLO setup.
// Usage: hoppet_driver DY POINTS RESULTS. POINTS has lines of x and Q^2; RESULTS gets a line of
// times (start-up, pre-evolution, cached evolution, look-up) and then 13 flavors for each point.
#include <hoppet.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <fstream>
#include <string>
#include <vector>

namespace {

using Flavors = std::array<double, 13>;

// HOPPET's callback takes no context. The input is computed once and then replayed, so that, as
// for opbuild, evaluating it is not timed.
std::vector<Flavors> recorded;
std::size_t replayed = 0;

Flavors les_houches(double x) {
  const double dbar = 0.1939875 * std::pow(x, -0.1) * std::pow(1 - x, 6);
  const double ubar = (1 - x) * dbar, strange = 0.2 * (ubar + dbar);
  const double gluon = 1.7 * std::pow(x, -0.1) * std::pow(1 - x, 5);
  const double down = dbar + 3.06432 * std::pow(x, 0.8) * std::pow(1 - x, 4);
  const double up = ubar + 5.1072 * std::pow(x, 0.8) * std::pow(1 - x, 3);
  return {0, 0, 0, strange, ubar, dbar, gluon, down, up, strange, 0, 0, 0};
}

void input(const double &x, const double &, double *xf) {
  if (replayed == recorded.size()) recorded.push_back(les_houches(x));
  std::copy_n(recorded[replayed++].begin(), 13, xf);
}

template <typename Work> double seconds(int rounds, Work work) {
  double best = INFINITY;
  for (int round = 0; round < rounds; ++round) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    best = std::min(best, elapsed.count());
  }
  return best;
}

}  // namespace

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  const double dy = std::stod(argv[1]), q0 = std::sqrt(2.0);
  const int loops = 3, interpolation_order = -6, msbar = 1, count = 10000;

  const double start_up = seconds(1, [&] {
    // As in the card: exact matching and parametrized kernels.
    hoppetSetExactDGLAP(true, false);
    // Charm is just above the start, which therefore has three flavors.
    hoppetSetPoleMassVFN(q0 * (1 + 1e-12), 4.5, 175.0);
    hoppetStartExtended(16.2, dy, q0, 1e4, dy / 4, loops, interpolation_order, msbar);
  });
  const double prepare = seconds(1, [&] { hoppetPreEvolve(0.35, q0, loops, 1.0, q0); });
  const double evolve = seconds(3 + static_cast<int>(3e3 * dy * dy), [] {
    replayed = 0;
    hoppetCachedEvolve(input);
  });

  std::vector<std::array<double, 2>> scattered;
  for (int k = 0; k < count; ++k)
    scattered.push_back({0.9 * std::pow(1e-7 / 0.9, std::fmod(k * 0.754877666, 1)),
                         2 * std::pow(5e3, std::fmod(k * 0.569840291, 1))});
  Flavors xf;
  const double look_up = seconds(100, [&] {
    for (const auto &point : scattered) hoppetEval(point[0], point[1], xf.data());
  });

  std::ifstream points(argv[2]);
  std::ofstream results(argv[3]);
  results.precision(17);
  results << start_up << ' ' << prepare << ' ' << evolve << ' ' << look_up / count << '\n';
  for (double x, q2; points >> x >> q2; results << '\n') {
    hoppetEval(x, std::sqrt(q2), xf.data());
    for (const double value : xf) results << value << ' ';
  }
}
