// Predicts an operator's observable points from the Les Houches input.
// Compile and run it as docs/c-and-fortran.md does evolve.c, with c++ for cc.
#include <opload.h>

#include <cmath>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

static void check(int status) {
    if (status != OPLOAD_OK) throw std::runtime_error(opload_last_error());
}

using Operator = std::unique_ptr<opload_operator, void (*)(opload_operator *)>;

static Operator open_operator(const char *path) {
    opload_operator *op;
    check(opload_open(path, nullptr, &op));
    return Operator(op, opload_close);
}

static double les_houches(int flavor, double x) {
    const double dbar = 0.1939875 * std::pow(x, -0.1) * std::pow(1 - x, 6), ubar = (1 - x) * dbar;
    switch (flavor) {
    case 0: return 1.7 * std::pow(x, -0.1) * std::pow(1 - x, 5);
    case 1: return 3.06432 * std::pow(x, 0.8) * std::pow(1 - x, 4) + dbar;
    case 2: return 5.1072 * std::pow(x, 0.8) * std::pow(1 - x, 3) + ubar;
    case -1: return dbar;
    case -2: return ubar;
    case 3:
    case -3: return 0.2 * (ubar + dbar);
    default: return 0;
    }
}

int main(int argc, char **argv) try {
    if (argc != 2) throw std::runtime_error("usage: predict OPERATOR.op");
    const Operator op = open_operator(argv[1]);
    const double *nodes;
    const opload_point *points;
    size_t nx, count;
    check(opload_nodes(op.get(), &nodes, &nx));
    check(opload_points(op.get(), &points, &count));

    std::vector<double> xf0, values(count);
    for (int flavor = -6; flavor <= 6; flavor++)
        for (size_t i = 0; i < nx; i++) xf0.push_back(les_houches(flavor, nodes[i]));
    check(opload_predict(op.get(), xf0.data(), xf0.size(), values.data(), values.size()));

    std::cout.precision(17);
    std::cout << "observable,target,x,q2,value\n";
    for (size_t i = 0; i < count; i++)
        std::cout << points[i].observable << ',' << points[i].target << ',' << points[i].x << ','
                  << points[i].q2 << ',' << values[i] << '\n';
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
