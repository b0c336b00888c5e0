/* What the C test programs share. Include it after opload.h. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void require(int holds, int line, const char *text) {
    if (holds) return;
    fprintf(stderr, "line %d: %s\nlast error: %s\n", line, text, opload_last_error());
    exit(EXIT_FAILURE);
}

#define CHECK(condition) require(condition, __LINE__, #condition)
#define OK(call) CHECK((call) == OPLOAD_OK)
#define FAILS(call, code, words) \
    CHECK((call) == OPLOAD_ERROR_##code && strstr(opload_last_error(), words))
#define REFUSES_NULL(call, name) FAILS(call, NULL_POINTER, "`" name "` is null")

/* Uninitialized, so that a memory checker sees any output that is read or left unwritten. */
static inline double *array(size_t count) { return malloc(count * sizeof(double)); }

static inline int near(double a, double b) { return fabs(a - b) <= 1e-10 * fabs(b); }

static inline int same(const double *a, const double *b, size_t count) {
    return memcmp(a, b, count * sizeof *a) == 0;
}

static inline double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += a[i] * b[i];
    return sum;
}
