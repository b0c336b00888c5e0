/* Evolves the Les Houches input to one scale, and prints the gluon and the up quark.
 * docs/c-and-fortran.md says how to compile and run it.
 */
#include <math.h>
#include <opload.h>
#include <stdio.h>
#include <stdlib.h>

enum { SBAR = 3, UBAR, DBAR, GLUON, DOWN, UP, STRANGE }; /* rows: the PDG id + 6 */

static void check(int status) {
    if (status != OPLOAD_OK) {
        fprintf(stderr, "%s\n", opload_last_error());
        exit(EXIT_FAILURE);
    }
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s OPERATOR.op\n", argv[0]);
        return EXIT_FAILURE;
    }
    opload_operator *op;
    const double *nodes;
    size_t nx;
    check(opload_open(argv[1], NULL, &op));
    check(opload_nodes(op, &nodes, &nx));

    const size_t len = OPLOAD_FLAVOR_COUNT * nx;
    double *xf0 = calloc(len, sizeof *xf0), *xf = calloc(len, sizeof *xf);
    for (size_t i = 0; xf0 && i < nx; i++) {
        const double x = nodes[i];
        const double dbar = 0.1939875 * pow(x, -0.1) * pow(1 - x, 6), ubar = (1 - x) * dbar;
        xf0[GLUON * nx + i] = 1.7 * pow(x, -0.1) * pow(1 - x, 5);
        xf0[DOWN * nx + i] = 3.06432 * pow(x, 0.8) * pow(1 - x, 4) + dbar;
        xf0[UP * nx + i] = 5.1072 * pow(x, 0.8) * pow(1 - x, 3) + ubar;
        xf0[DBAR * nx + i] = dbar;
        xf0[UBAR * nx + i] = ubar;
        xf0[STRANGE * nx + i] = xf0[SBAR * nx + i] = 0.2 * (ubar + dbar);
    }

    const double q2 = 100, x[] = {0.001, 0.1, 0.5};
    check(opload_apply(op, q2, OPLOAD_DEFAULT_NF, xf0, len, xf, len));
    puts("q2,x,g,u");
    for (size_t i = 0; i < sizeof x / sizeof *x; i++) {
        double values[OPLOAD_FLAVOR_COUNT];
        check(opload_interpolate(op, xf, len, x[i], values, OPLOAD_FLAVOR_COUNT));
        printf("%g,%g,%.17g,%.17g\n", q2, x[i], values[GLUON], values[UP]);
    }

    free(xf0);
    free(xf);
    opload_close(op);
    return EXIT_SUCCESS;
}
