/* Status codes and messages. The macros expect a variable `Error *error` in scope. */
#pragma once

#include "nvfem.h"

typedef nvfem_index Index;
typedef nvfem_status Status;

/* The causes of failure that some caller acts on. A message holds users' text, such as the name of
 * a file, so no decision may be made from it. */
typedef enum {
  CAUSE_OTHER,
  CAUSE_NO_MEMORY,   /* an allocation has failed */
  CAUSE_TOO_LARGE,   /* for the memory or for the indices, as was seen beforehand */
  CAUSE_NOT_ELLIPTIC /* the coefficient A, at some point */
} Cause;

/* The callers of nvfem.h get only the message. */
typedef struct {
  char message[sizeof(nvfem_error)];
  Cause cause;
} Error;

#define INDEX_MAX INT32_MAX
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* The result for qsort: -1 if a < b, 0 if they are equal, and 1 if a > b. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Has the compiler check argument number `text` as a format for those from number `first` on. */
#define PRINTF(text, first) __attribute__((format(printf, text, first)))

/* Returns the status of the call from the enclosing function, unless it is NVFEM_OK. */
#define TRY(call)                                                                                  \
  do {                                                                                             \
    const Status tried_ = (call);                                                                  \
    if (tried_ != NVFEM_OK)                                                                        \
      return tried_;                                                                               \
  } while (0)

/* Each sets the message and evaluates to a status, as in `return BAD_INPUT("%s: empty", path)`. */
#define FAILED(...) (error_set(error, __VA_ARGS__), NVFEM_FAILED)
#define BAD_INPUT(...) (error_set(error, __VA_ARGS__), NVFEM_BAD_INPUT)
#define NOT_APPLICABLE(...) (error_set(error, __VA_ARGS__), NVFEM_NOT_APPLICABLE)

/* These set a cause too. */
#define BECAUSE(why, status) (error->cause = (why), (status))
#define OUT_OF_MEMORY(...)                                                                         \
  (error_set(error, "out of memory: " __VA_ARGS__), BECAUSE(CAUSE_NO_MEMORY, NVFEM_BAD_INPUT))
#define TOO_LARGE(...) (error_set(error, __VA_ARGS__), BECAUSE(CAUSE_TOO_LARGE, NVFEM_BAD_INPUT))
#define NOT_ELLIPTIC(...)                                                                          \
  (error_set(error, __VA_ARGS__), BECAUSE(CAUSE_NOT_ELLIPTIC, NVFEM_BAD_INPUT))

/* Formats the message as printf does, and sets the cause to CAUSE_OTHER. The arguments may include
 * error->message, to add a place or a hint to it. */
PRINTF(2, 3) void error_set(Error *error, const char *format, ...);

/* Returns the exit status of a program: 0 for success, 1 for a failed check or solve, and 2 for bad
 * input or usage. */
int exit_status(Status status);
