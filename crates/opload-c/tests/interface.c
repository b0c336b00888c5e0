/* Calls every function of the first release, rightly and wrongly, as a program written for that
 * release does. tests/test_c_fortran.py runs it with:
 *   FULL         stored scales 10 and 25 (the bottom threshold), the range 2 to 1000, two points
 *   DIGEST       that of FULL
 *   SCALES_ONLY  no range and no points
 *   POINTS_ONLY  no targets
 */
#include <math.h>
#include <opload.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "checks.h"

enum { FLAVORS = OPLOAD_FLAVOR_COUNT, GLUON = 6, BOTTOM = 11, ANY = OPLOAD_DEFAULT_NF };
enum { MEMBERS = 200 }; /* enough work for a second thread */

static const char *path, *digest;
static opload_operator *op;
static const double *nodes;
static size_t nx, len;
static double *xf0, *weights; /* MEMBERS blocks each */

/* The layouts that compiled programs hold. */
typedef struct { double q2; int nf; } released_scale;
typedef struct { const char *observable, *target; double x, q2; } released_point;
#define SAME_PLACE(type, field) (offsetof(opload_##type, field) == offsetof(released_##type, field))

static void test_layouts(void) {
    CHECK(OPLOAD_FLAVOR_COUNT == 13 && OPLOAD_ERROR_INTERNAL == 20 && OPLOAD_DEFAULT_NF == -1);
    CHECK(sizeof(opload_scale) == sizeof(released_scale) && SAME_PLACE(scale, nf));
    CHECK(sizeof(opload_point) == sizeof(released_point) && SAME_PLACE(point, target));
    CHECK(SAME_PLACE(point, x) && SAME_PLACE(point, q2));
}

static void test_description(void) {
    const char *text;
    const opload_scale *scales;
    const opload_point *points;
    size_t count;
    double accuracy, low, high, below, above;
    int nf;

    OK(opload_digest(op, &text));
    CHECK(strcmp(text, digest) == 0);
    OK(opload_card(op, &text));
    CHECK(strstr(text, "[theory]") != NULL);
    OK(opload_accuracy(op, &accuracy));
    CHECK(accuracy > 0 && accuracy <= 1e-4);
    CHECK(near(nodes[0], 1e-4) && nodes[nx - 1] < 1);
    OK(opload_scales(op, &scales, &count));
    CHECK(count == 3 && scales[0].q2 == 10 && scales[1].nf == 4);
    CHECK(scales[2].q2 == 25 && scales[2].nf == 5);
    OK(opload_q2_range(op, &low, &high));
    CHECK(low == 2 && high == 1000);
    OK(opload_points(op, &points, &count));
    CHECK(count == 2 && points[1].x == 0.3 && points[1].q2 == 60);
    CHECK(strcmp(points[1].observable, "FL") == 0 && strcmp(points[1].target, "deuteron") == 0);

    OK(opload_nf(op, 25, &nf));
    CHECK(nf == 5);
    OK(opload_alpha_s(op, 10, ANY, &below));
    OK(opload_alpha_s(op, 100, 5, &above));
    CHECK(fabs(above - 0.18) < 1e-6 && below > above);
    FAILS(opload_alpha_s(op, 100, 4, &above), SCALE_NOT_STORED, "nf = 4");
    FAILS(opload_alpha_s(op, 100, 260, &above), INVALID_ARGUMENT, "nf = 260");
    FAILS(opload_nf(op, NAN, &nf), SCALE_NOT_STORED, "NaN");
}

static void test_opening(void) {
    opload_operator *other = op;
    FAILS(opload_open("missing.op", NULL, &other), IO, "missing.op: No such file");
    CHECK(other == NULL);
    FAILS(opload_open(path, "abc", &other), INVALID_DIGEST, "abc");
    char wrong[65];
    strcpy(wrong, digest);
    wrong[0] = wrong[0] == '0' ? '1' : '0';
    FAILS(opload_open(path, wrong, &other), DIGEST_MISMATCH, digest);

    FILE *file = fopen(path, "rb");
    CHECK(file && fseek(file, 0, SEEK_END) == 0);
    const size_t size = (size_t)ftell(file);
    unsigned char *buffer = malloc(size + 1), *bytes = buffer + 1; /* not aligned */
    rewind(file);
    CHECK(fread(bytes, 1, size, file) == size && fclose(file) == 0);

    FAILS(opload_open_bytes(bytes, size, wrong, &other), DIGEST_MISMATCH, wrong);
    FAILS(opload_open_bytes(bytes, size - 1, NULL, &other), TRUNCATED, "truncated");
    FAILS(opload_open_bytes("text", 4, NULL, &other), NOT_AN_ARTIFACT, "not an");
    FAILS(opload_open_bytes(NULL, 0, NULL, &other), NOT_AN_ARTIFACT, "not an");
    OK(opload_open_bytes(bytes, size, digest, &other));
    bytes[size / 2] ^= 1;
    OK(opload_verify(other)); /* It has its own copy. */
    opload_close(other);
    OK(opload_open_bytes(bytes, size, NULL, &other));
    FAILS(opload_verify(other), DAMAGED, "damaged");
    opload_close(other);
    bytes[8] = 200; /* the format version */
    FAILS(opload_open_bytes(bytes, size, NULL, &other), NEWER_FORMAT, "version 200");
    free(buffer);
}

static void test_apply(void) {
    double *batch = array(MEMBERS * len), *threaded = array(MEMBERS * len), *xf = array(len);
    double values[FLAVORS];

    OK(opload_apply(op, 50, ANY, xf0, MEMBERS * len, batch, MEMBERS * len));
    OK(opload_apply(op, 50, ANY, xf0 + len, len, xf, len));
    CHECK(near(dot(xf, weights, len), dot(batch + len, weights, len)));
    OK(opload_set_threads(op, 2));
    OK(opload_apply(op, 50, ANY, xf0, MEMBERS * len, threaded, MEMBERS * len));
    CHECK(same(batch, threaded, MEMBERS * len));
    OK(opload_set_threads(op, 0));
    FAILS(opload_set_threads(op, -1), INVALID_ARGUMENT, "-1 threads");

    double *gradient = array(2 * len);
    OK(opload_apply_transposed(op, 50, ANY, weights, 2 * len, gradient, 2 * len));
    CHECK(near(dot(gradient, xf0, 2 * len), dot(weights, batch, 2 * len)));

    OK(opload_interpolate(op, xf, len, nodes[3], values, FLAVORS));
    CHECK(near(values[GLUON], xf[GLUON * nx + 3]));
    FAILS(opload_interpolate(op, xf, len, 1.5, values, FLAVORS), X_OUT_OF_RANGE, "1.5");
    FAILS(opload_interpolate(op, xf, len, 0.1, values, 12), SHAPE, "13 values, not 12");

    /* The start is above the threshold, so its bottom quark tells the two sides apart. */
    OK(opload_apply(op, 25, 4, xf0, len, xf, len));
    CHECK(xf[BOTTOM * nx] == 0);
    OK(opload_apply(op, 25, ANY, xf0, len, xf, len));
    CHECK(xf[BOTTOM * nx] != 0);
    FAILS(opload_apply(op, 2000, ANY, xf0, len, xf, len), SCALE_NOT_STORED, "q2 <= 1000");
    free(batch), free(threaded), free(xf), free(gradient);
}

static void test_array_checks(void) {
    double *both = array(2 * len);
    memcpy(both, xf0, len * sizeof *both);
    OK(opload_apply(op, 10, ANY, both, len, both + len, len));
    OK(opload_apply(op, 10, ANY, both + len, len, both, len));
    FAILS(opload_apply(op, 10, ANY, both, len, both, len), OVERLAP, "`xf` overlaps `xf0`");
    FAILS(opload_apply(op, 10, ANY, both, len, both + len - 1, len), OVERLAP, "overlaps");
    FAILS(opload_apply(op, 10, ANY, both + len - 1, len, both, len), OVERLAP, "overlaps");
    FAILS(opload_evolve_transposed(op, xf0, 1, xf0, 1, both + 1, FLAVORS, both, len), OVERLAP,
          "`gradient` overlaps `weights`");

    OK(opload_apply(op, 10, ANY, NULL, 0, NULL, 0));
    FAILS(opload_apply(op, 10, ANY, xf0, len - 1, both, len), SHAPE, "the input");
    FAILS(opload_apply(op, 10, ANY, xf0, 2 * len, both, len), SHAPE, "the output");
    FAILS(opload_apply(op, 10, ANY, xf0, (size_t)-1, both, len), SHAPE, "`xf0` cannot hold");
    void *odd = (char *)both + 1;
    FAILS(opload_apply(op, 10, ANY, xf0, len, odd, len), INVALID_ARGUMENT, "misaligned");
    free(both);
}

static void test_matrix(void) {
    const double x[] = {0.01, 0.4};
    double *xf = array(len), *direct = array(len), *dense = array(2 * FLAVORS * len);
    double values[FLAVORS];
    opload_operator *other;
    opload_matrix *matrix;

    FAILS(opload_matrix_create(op, 50, 4, &matrix), SCALE_NOT_STORED, "nf = 4");
    CHECK(matrix == NULL);
    OK(opload_open(path, NULL, &other));
    OK(opload_matrix_create(other, 50, ANY, &matrix));
    opload_close(other); /* The matrix outlives it. */

    OK(opload_matrix_apply_transposed(matrix, weights, len, xf, len));
    OK(opload_apply_transposed(op, 50, ANY, weights, len, direct, len));
    CHECK(same(xf, direct, len));
    OK(opload_matrix_apply(matrix, xf0, len, xf, len));
    OK(opload_apply(op, 50, ANY, xf0, len, direct, len));
    CHECK(same(xf, direct, len));

    OK(opload_matrix_dense(matrix, x, 2, dense, 2 * FLAVORS * len));
    for (size_t i = 0; i < 2; i++) {
        OK(opload_interpolate(op, xf, len, x[i], values, FLAVORS));
        for (size_t flavor = 0; flavor < FLAVORS; flavor++)
            CHECK(near(dot(dense + (flavor * 2 + i) * len, xf0, len), values[flavor]));
    }
    OK(opload_matrix_dense(matrix, NULL, 0, NULL, 0));
    FAILS(opload_matrix_dense(matrix, x, 2, dense, len), SHAPE, "`dense` must hold");
    opload_matrix_free(matrix);
    free(xf), free(direct), free(dense);
}

static void test_evolved(void) {
    const double x[] = {0.01, 0.4}, q2[] = {50, 3};
    double *xf = array(len), *gradient = array(len);
    double expected[FLAVORS], values[FLAVORS], all[2 * FLAVORS], gluons[2], value;
    opload_evolved *evolved;

    FAILS(opload_evolve(op, xf0, 2 * len, &evolved), SHAPE, "the input");
    CHECK(evolved == NULL);
    OK(opload_evolve(op, xf0 + len, len, &evolved));
    OK(opload_evolved_update(evolved, xf0, len));
    OK(opload_apply(op, q2[0], ANY, xf0, len, xf, len));
    OK(opload_interpolate(op, xf, len, x[0], expected, FLAVORS));

    OK(opload_evolved_xf(evolved, x[0], q2[0], ANY, values, FLAVORS));
    OK(opload_evolved_xf_at_points(evolved, x, 2, q2, 2, all, 2 * FLAVORS));
    for (size_t flavor = 0; flavor < FLAVORS; flavor++)
        CHECK(near(values[flavor], expected[flavor]) && all[flavor] == values[flavor]);
    OK(opload_evolved_flavor(evolved, 21, x[1], q2[1], ANY, &value));
    OK(opload_evolved_flavor_at_points(evolved, 0, x, 2, q2, 2, gluons, 2));
    CHECK(gluons[1] == value && near(all[FLAVORS + GLUON], value));
    OK(opload_evolved_flavor(evolved, 5, x[0], 25, 4, &value));
    OK(opload_evolved_xf(evolved, x[0], 25, 4, values, FLAVORS));
    CHECK(value == 0 && values[BOTTOM] == 0);

    OK(opload_evolve_transposed(op, x, 2, q2, 2, weights, 2 * FLAVORS, gradient, len));
    CHECK(near(dot(gradient, xf0, len), dot(weights, all, 2 * FLAVORS)));

    FAILS(opload_evolved_flavor(evolved, 22, 0.1, 50, ANY, &value), UNKNOWN_FLAVOR, "22");
    FAILS(opload_evolved_flavor(evolved, 1, NAN, 50, ANY, &value), X_OUT_OF_RANGE, "NaN");
    FAILS(opload_evolved_xf(evolved, 0.1, 50, ANY, values, 12), SHAPE, "13 values");
    FAILS(opload_evolved_xf_at_points(evolved, x, 2, q2, 1, all, 2 * FLAVORS), SHAPE, "q2");
    REFUSES_NULL(opload_evolved_flavor(evolved, 1, 0.1, 50, ANY, NULL), "value");
    REFUSES_NULL(opload_evolved_update(evolved, NULL, len), "xf0");
    opload_evolved_free(evolved);
    free(xf), free(gradient);
}

static void test_predict(void) {
    double values[3 * 2], *gradient = array(3 * len);
    OK(opload_predict(op, xf0, 3 * len, values, 3 * 2));
    OK(opload_predict_transposed(op, weights, 3 * 2, gradient, 3 * len));
    CHECK(values[0] > 0 && near(dot(gradient, xf0, 3 * len), dot(weights, values, 3 * 2)));
    FAILS(opload_predict(op, xf0, len, values, 3), SHAPE, "2 values, not 3");
    free(gradient);
}

static void test_missing_parts(const char *scales_only, const char *points_only) {
    opload_operator *other;
    const opload_scale *scales;
    const opload_point *points;
    size_t count;
    double low, high;

    OK(opload_open(scales_only, NULL, &other));
    OK(opload_points(other, &points, &count));
    CHECK(count == 0);
    FAILS(opload_predict(other, xf0, len, NULL, 0), NO_POINTS, "[observables]");
    FAILS(opload_q2_range(other, &low, &high), NO_RANGE, "q2_range");
    opload_close(other);

    OK(opload_open(points_only, NULL, &other));
    OK(opload_scales(other, &scales, &count));
    CHECK(count == 0);
    FAILS(opload_alpha_s(other, 10, ANY, &low), NO_SCALES, "[targets]");
    opload_close(other);
}

static void test_null_pointers(void) {
    opload_operator *other;
    opload_matrix *matrix;
    opload_evolved *evolved;
    const opload_scale *scales;
    const opload_point *points;
    const double *x;
    const char *text;
    size_t count;
    double value;
    int nf;

    REFUSES_NULL(opload_set_last_error(NULL), "message");
    REFUSES_NULL(opload_open(NULL, NULL, &other), "path");
    REFUSES_NULL(opload_open(path, NULL, NULL), "op");
    REFUSES_NULL(opload_open_bytes(NULL, 1, NULL, &other), "bytes");
    REFUSES_NULL(opload_nodes(op, &x, NULL), "count");
    REFUSES_NULL(opload_apply(op, 10, ANY, NULL, len, weights, len), "xf0");
    REFUSES_NULL(opload_apply(op, 10, ANY, xf0, len, NULL, len), "xf");
    REFUSES_NULL(opload_matrix_create(op, 10, ANY, NULL), "matrix");
    REFUSES_NULL(opload_evolve(op, xf0, len, NULL), "evolved");

    REFUSES_NULL(opload_set_threads(NULL, 1), "op");
    REFUSES_NULL(opload_verify(NULL), "op");
    REFUSES_NULL(opload_digest(NULL, &text), "op");
    REFUSES_NULL(opload_card(NULL, &text), "op");
    REFUSES_NULL(opload_accuracy(NULL, &value), "op");
    REFUSES_NULL(opload_nodes(NULL, &x, &count), "op");
    REFUSES_NULL(opload_scales(NULL, &scales, &count), "op");
    REFUSES_NULL(opload_q2_range(NULL, &value, &value), "op");
    REFUSES_NULL(opload_points(NULL, &points, &count), "op");
    REFUSES_NULL(opload_alpha_s(NULL, 10, ANY, &value), "op");
    REFUSES_NULL(opload_nf(NULL, 10, &nf), "op");
    REFUSES_NULL(opload_apply(NULL, 10, ANY, NULL, 0, NULL, 0), "op");
    REFUSES_NULL(opload_apply_transposed(NULL, 10, ANY, NULL, 0, NULL, 0), "op");
    REFUSES_NULL(opload_interpolate(NULL, xf0, len, 0.1, weights, FLAVORS), "op");
    REFUSES_NULL(opload_matrix_create(NULL, 10, ANY, &matrix), "op");
    REFUSES_NULL(opload_evolve(NULL, xf0, len, &evolved), "op");
    REFUSES_NULL(opload_evolve_transposed(NULL, NULL, 0, NULL, 0, NULL, 0, NULL, 0), "op");
    REFUSES_NULL(opload_predict(NULL, NULL, 0, NULL, 0), "op");
    REFUSES_NULL(opload_predict_transposed(NULL, NULL, 0, NULL, 0), "op");
    REFUSES_NULL(opload_matrix_apply(NULL, NULL, 0, NULL, 0), "matrix");
    REFUSES_NULL(opload_matrix_apply_transposed(NULL, NULL, 0, NULL, 0), "matrix");
    REFUSES_NULL(opload_matrix_dense(NULL, NULL, 0, NULL, 0), "matrix");
    REFUSES_NULL(opload_evolved_update(NULL, xf0, len), "evolved");
    REFUSES_NULL(opload_evolved_flavor(NULL, 1, 0.1, 10, ANY, &value), "evolved");
    REFUSES_NULL(opload_evolved_xf(NULL, 0.1, 10, ANY, weights, FLAVORS), "evolved");
    REFUSES_NULL(opload_evolved_flavor_at_points(NULL, 1, NULL, 0, NULL, 0, NULL, 0), "evolved");
    REFUSES_NULL(opload_evolved_xf_at_points(NULL, NULL, 0, NULL, 0, NULL, 0), "evolved");
    opload_close(NULL);
    opload_matrix_free(NULL);
    opload_evolved_free(NULL);
}

static void *apply_then_fail(void *xf) {
    CHECK(strcmp(opload_last_error(), "") == 0);
    OK(opload_apply(op, 50, ANY, xf0, len, xf, len));
    REFUSES_NULL(opload_verify(NULL), "op");
    return NULL;
}

static void test_threads_share_an_operator_but_no_message(void) {
    enum { THREADS = 4 };
    pthread_t threads[THREADS];
    double *xf = array(THREADS * len), *expected = array(len);
    OK(opload_set_last_error("mine"));
    OK(opload_set_last_error(opload_last_error()));
    for (size_t i = 0; i < THREADS; i++)
        CHECK(pthread_create(&threads[i], NULL, apply_then_fail, xf + i * len) == 0);
    OK(opload_apply(op, 50, ANY, xf0, len, expected, len));
    for (size_t i = 0; i < THREADS; i++)
        CHECK(pthread_join(threads[i], NULL) == 0 && same(xf + i * len, expected, len));
    CHECK(strcmp(opload_last_error(), "mine") == 0);
    free(xf), free(expected);
}

/* As a C++ destructor might, when the thread's message is already gone. */
static void fail_at_exit(void) {
    if (opload_verify(NULL) != OPLOAD_ERROR_NULL_POINTER || !*opload_last_error()) abort();
}

int main(int argc, char **argv) {
    CHECK(argc == 5 && atexit(fail_at_exit) == 0);
    path = argv[1], digest = argv[2];
    OK(opload_open(path, digest, &op));
    OK(opload_nodes(op, &nodes, &nx));
    len = FLAVORS * nx;
    xf0 = array(MEMBERS * len), weights = array(MEMBERS * len);
    for (size_t i = 0; i < MEMBERS * len; i++) {
        xf0[i] = (double)(1 + i / nx) * pow(1 - nodes[i % nx], 3);
        weights[i] = 2 + sin((double)i);
    }

    test_layouts();
    test_description();
    test_opening();
    test_apply();
    test_array_checks();
    test_matrix();
    test_evolved();
    test_predict();
    test_missing_parts(argv[3], argv[4]);
    test_null_pointers();
    test_threads_share_an_operator_but_no_message();

    free(xf0), free(weights);
    opload_close(op);
    puts(opload_version());
    return EXIT_SUCCESS;
}
