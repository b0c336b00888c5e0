/* opload: memory-map a DGLAP evolution operator stored by opbuild, and apply it.
 *
 * Errors.  A function that returns int returns OPLOAD_OK or an OPLOAD_ERROR_ code, and then
 *   opload_last_error() says what happened. After an error a handle that was to be made is NULL,
 *   and other outputs are unspecified.
 * Arrays.  The caller owns them. Each is followed by its length in elements, which must be exact.
 *   An output may not overlap an input. An array of length 0 may be NULL.
 * Distributions are x f(x) on the nodes, as double[OPLOAD_FLAVOR_COUNT][nodes]: tbar to t, the
 *   gluon in row 6. Several such blocks, one after another, are a batch.
 * Scales are Q^2 in GeV^2, with the number of active flavors or OPLOAD_DEFAULT_NF.
 * Threads may share a handle, except while it is passed to a function that takes it without const.
 * Handles may be released in any order, each once.
 */
#ifndef OPLOAD_H
#define OPLOAD_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The numbers never change. A later release may add codes. */
enum {
    OPLOAD_OK = 0,
    OPLOAD_ERROR_NULL_POINTER = 1,
    OPLOAD_ERROR_INVALID_ARGUMENT = 2, /* an impossible nf or thread count; a misaligned array */
    OPLOAD_ERROR_SHAPE = 3,            /* an array has the wrong length */
    OPLOAD_ERROR_OVERLAP = 4,          /* an output overlaps an input */
    OPLOAD_ERROR_IO = 5,               /* the operating system refused */
    OPLOAD_ERROR_OUT_OF_MEMORY = 6,
    OPLOAD_ERROR_NOT_AN_ARTIFACT = 7,
    OPLOAD_ERROR_NEWER_FORMAT = 8,
    OPLOAD_ERROR_TRUNCATED = 9,
    OPLOAD_ERROR_DAMAGED = 10,         /* bytes have changed since the file was written */
    OPLOAD_ERROR_MALFORMED = 11,       /* the checksums hold, but the header breaks a rule */
    OPLOAD_ERROR_INVALID_DIGEST = 12,  /* not 64 hexadecimal digits */
    OPLOAD_ERROR_DIGEST_MISMATCH = 13,
    OPLOAD_ERROR_X_OUT_OF_RANGE = 14,  /* below the grid, above 1, or NaN */
    OPLOAD_ERROR_SCALE_NOT_STORED = 15,
    OPLOAD_ERROR_UNKNOWN_FLAVOR = 16,
    OPLOAD_ERROR_NO_SCALES = 17,       /* the card has no [targets] */
    OPLOAD_ERROR_NO_RANGE = 18,        /* the card has no range of scales */
    OPLOAD_ERROR_NO_POINTS = 19,       /* the card has no [observables] */
    OPLOAD_ERROR_INTERNAL = 20         /* a bug in opload */
};

enum {
    OPLOAD_FLAVOR_COUNT = 13,
    OPLOAD_DEFAULT_NF = -1 /* that of the scale; on a threshold the upper one, as in LHAPDF */
};

typedef struct opload_operator opload_operator; /* an open artifact */
typedef struct opload_matrix opload_matrix;     /* the operator for one scale */
typedef struct opload_evolved opload_evolved;   /* one input, evolved to all scales */

typedef struct opload_scale {
    double q2;
    int nf;
} opload_scale;

typedef struct opload_point {
    const char *observable; /* "F2", "FL" or "g1" */
    const char *target;     /* "proton", "neutron" or "deuteron" */
    double x;
    double q2;
} opload_point;

/* ---- The library ---- */

/* The release, as "major.minor.patch". */
const char *opload_version(void);

/* The message of this thread's latest error, or "". Valid until the thread's next error or end. */
const char *opload_last_error(void);

/* Replaces that message, so that a binding can report its own checks in the same way. */
int opload_set_last_error(const char *message);

/* ---- Opening and closing ---- */

/* Maps an artifact and checks its header; each section is checked on first use. `digest` is the
 * one to insist on, or NULL. The open file may be renamed or deleted, but not written to. */
int opload_open(const char *path, const char *digest, opload_operator **op);

/* The same for a copy of an artifact's bytes, which need no alignment. */
int opload_open_bytes(const void *bytes, size_t bytes_len, const char *digest,
                      opload_operator **op);

/* Does nothing for NULL. */
void opload_close(opload_operator *op);

/* Lets large batches use this many threads, or all cores for 0; the default is 1. Results do not
 * depend on it. A matrix keeps the number that was set when it was made. */
int opload_set_threads(opload_operator *op, int threads);

/* Reads and checks the whole artifact now. */
int opload_verify(const opload_operator *op);

/* ---- What an operator holds. The pointers handed out are valid until opload_close. ---- */

/* The BLAKE3 hash of the file, as 64 hexadecimal digits. */
int opload_digest(const opload_operator *op, const char **digest);

/* The complete setup, as the text of a card. */
int opload_card(const opload_operator *op, const char **card);

/* The relative error that the builder measured. */
int opload_accuracy(const opload_operator *op, double *accuracy);

/* The x at which input is needed, ascending. x = 1 is not among them. */
int opload_nodes(const opload_operator *op, const double **x, size_t *count);

/* The stored scales, ascending; perhaps none. One on a threshold comes twice, lower nf first. */
int opload_scales(const opload_operator *op, const opload_scale **scales, size_t *count);

/* The ends of the range of scales, which belong to it. */
int opload_q2_range(const opload_operator *op, double *q2_min, double *q2_max);

/* The observable points, in the order of the predictions; perhaps none. */
int opload_points(const opload_operator *op, const opload_point **points, size_t *count);

/* The coupling, and the default nf, at a stored scale or anywhere in the range. */
int opload_alpha_s(const opload_operator *op, double q2, int nf, double *alpha_s);
int opload_nf(const opload_operator *op, double q2, int *nf);

/* ---- One scale ---- */

/* Evolves one input or a batch to a stored scale or any scale of the range. Flavors that are not
 * active at the start are ignored; those not active at q2 come out as exactly 0. */
int opload_apply(const opload_operator *op, double q2, int nf,
                 const double *xf0, size_t xf0_len, double *xf, size_t xf_len);

/* The gradient of sum(weights * xf) with respect to xf0, for one block of weights or a batch. */
int opload_apply_transposed(const opload_operator *op, double q2, int nf,
                            const double *weights, size_t weights_len,
                            double *gradient, size_t gradient_len);

/* The 13 flavors at any x, from one block of values on the nodes. */
int opload_interpolate(const opload_operator *op, const double *xf, size_t xf_len, double x,
                       double *values, size_t values_len);

/* Within a range opload_apply sums a series in every call; a matrix has it summed once. */
int opload_matrix_create(const opload_operator *op, double q2, int nf, opload_matrix **matrix);

/* Does nothing for NULL. */
void opload_matrix_free(opload_matrix *matrix);

/* As opload_apply and opload_apply_transposed. */
int opload_matrix_apply(const opload_matrix *matrix, const double *xf0, size_t xf0_len,
                        double *xf, size_t xf_len);
int opload_matrix_apply_transposed(const opload_matrix *matrix,
                                   const double *weights, size_t weights_len,
                                   double *gradient, size_t gradient_len);

/* The plain array dense[13][x_len][13][nodes], output axes first. It acts on x f(x). */
int opload_matrix_dense(const opload_matrix *matrix, const double *x, size_t x_len,
                        double *dense, size_t dense_len);

/* ---- All scales ---- */

/* Evolves one input to all the operator's scales, after which a look-up is a short sum. */
int opload_evolve(const opload_operator *op, const double *xf0, size_t xf0_len,
                  opload_evolved **evolved);

/* Does nothing for NULL. */
void opload_evolved_free(opload_evolved *evolved);

/* Evolves another input into the same memory. */
int opload_evolved_update(opload_evolved *evolved, const double *xf0, size_t xf0_len);

/* x f(x) of one flavor. The gluon is 21 or 0. */
int opload_evolved_flavor(const opload_evolved *evolved, int pdg_id, double x, double q2, int nf,
                          double *value);

/* x f(x) of all 13 flavors. */
int opload_evolved_xf(const opload_evolved *evolved, double x, double q2, int nf,
                      double *values, size_t values_len);

/* The same two at the points (x[i], q2[i]), with the default nf: values[i], and values[i][13]. */
int opload_evolved_flavor_at_points(const opload_evolved *evolved, int pdg_id,
                                    const double *x, size_t x_len, const double *q2, size_t q2_len,
                                    double *values, size_t values_len);
int opload_evolved_xf_at_points(const opload_evolved *evolved,
                                const double *x, size_t x_len, const double *q2, size_t q2_len,
                                double *values, size_t values_len);

/* The gradient of sum(weights * values) with respect to xf0, for the values of
 * opload_evolved_xf_at_points. It costs one evolution, and one look-up a point. */
int opload_evolve_transposed(const opload_operator *op,
                             const double *x, size_t x_len, const double *q2, size_t q2_len,
                             const double *weights, size_t weights_len,
                             double *gradient, size_t gradient_len);

/* ---- Observables ---- */

/* One value for each of opload_points, from one input or from each of a batch. */
int opload_predict(const opload_operator *op, const double *xf0, size_t xf0_len,
                   double *values, size_t values_len);

/* The gradient of sum(weights * values) with respect to xf0, for one set of weights or a batch. */
int opload_predict_transposed(const opload_operator *op, const double *weights, size_t weights_len,
                              double *gradient, size_t gradient_len);

#ifdef __cplusplus
}
#endif

#endif
