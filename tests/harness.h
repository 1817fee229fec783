/* CUnit with cases that register themselves. Each file is a suite. */
#pragma once

#include "base/pool.h"
#include <CUnit/CUnit.h>
#include <stdlib.h>

/* Defines a case, whose body follows in braces and can use `pool` and `error`. */
#define TEST(name)                                                                                 \
  static void name(Pool *pool, Error *error);                                                      \
  static void run_##name(void) {                                                                   \
    harness_run(name);                                                                             \
  }                                                                                                \
  __attribute__((constructor)) static void add_##name(void) {                                      \
    harness_add(__FILE__, #name, run_##name);                                                      \
  }                                                                                                \
  static void name(__attribute__((unused)) Pool *pool, __attribute__((unused)) Error *error)

/* The message of `error`, in the type that the functions of nvfem.h take. */
#define PUBLIC_ERROR ((nvfem_error *)error->message)

/* Ends the case unless the call succeeds. */
#define OK(call)                                                                                   \
  do {                                                                                             \
    const Status status_ = (call);                                                                 \
    harness_status(status_, NVFEM_OK, "", error, #call, __FILE__, __LINE__);                       \
    if (status_ != NVFEM_OK)                                                                       \
      harness_stop();                                                                              \
  } while (0)

/* The call must return `status`, with `part` in its message. */
#define REFUSED(call, status, part)                                                                \
  harness_status(call, status, part, error, #call, __FILE__, __LINE__)

/* The value must be within `tolerance` of the expected one. */
#define CLOSE(value, expected, tolerance)                                                          \
  harness_close(value, expected, tolerance, #value, __FILE__, __LINE__)

/* Returns a path in a temporary folder, and writes `text` there unless it is NULL. The file is
 * removed when the case ends. */
const char *scratch_file(const char *name, const char *text);

/* Registers a case, for TEST. */
void harness_add(const char *file, const char *name, void (*run)(void));

/* Runs the body of a case with an empty pool and message, and frees the pool. */
void harness_run(void (*body)(Pool *, Error *));

/* Fails the running case and leaves it. */
_Noreturn void harness_stop(void);

/* Asserts that a call gave the expected status, with `part` in its message, for OK and REFUSED. */
void harness_status(Status status, Status expected, const char *part, const Error *error,
                    const char *call, const char *file, unsigned line);

/* Makes the assertion of CLOSE, and prints both values if it fails. */
void harness_close(double value, double expected, double tolerance, const char *text,
                   const char *file, unsigned line);
