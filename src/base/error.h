/* Status codes and messages. The macros expect a variable `Error *error` in scope. */
#pragma once

#include "nvfem.h"

typedef nvfem_index Index;
typedef nvfem_status Status;
typedef nvfem_error Error;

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
#define OUT_OF_MEMORY(...) BAD_INPUT("out of memory: " __VA_ARGS__)

/* Whether the cause is a failed allocation. An iteration must not mistake that for a bad step. */
bool error_is_out_of_memory(const Error *error);

/* Formats the message as printf does. The arguments may include error->message, to add a place or a
 * hint to it. */
PRINTF(2, 3) void error_set(Error *error, const char *format, ...);

/* Returns the exit status of a program: 0 for success, 1 for a failed check or solve, and 2 for bad
 * input or usage. */
int exit_status(Status status);
