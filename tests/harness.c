#include "harness.h"

#include <CUnit/Basic.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

static Pool case_pool; /* not on the stack, since a fatal assertion jumps out of the case */
static char folder[] = "/tmp/nvfem-test-XXXXXX";

typedef struct {
  const char *file, *name;
  void (*run)(void);
} Case;

enum { MAX_CASES = 1000 };
static Case cases[MAX_CASES];
static int case_count;

void harness_add(const char *file, const char *name, void (*run)(void)) {
  if (case_count == MAX_CASES)
    abort();
  cases[case_count++] = (Case){.file = file, .name = name, .run = run};
}

void harness_run(void (*body)(Pool *, Error *)) {
  Error error = {0};
  body(&case_pool, &error);
  pool_free(&case_pool);
}

void harness_stop(void) {
  CU_FAIL_FATAL("the case cannot go on");
  abort();
}

void harness_status(Status status, Status expected, const char *part, const Error *error,
                    const char *call, const char *file, unsigned line) {
  const bool right = status == expected && strstr(error->message, part);
  if (!right)
    printf("\n%s:%u: status %d: %s\n", file, line, status, status ? error->message : "");
  CU_assertImplementation(right, line, call, file, "", CU_FALSE);
}

void harness_close(double value, double expected, double tolerance, const char *text,
                   const char *file, unsigned line) {
  const bool right = fabs(value - expected) <= tolerance;
  if (!right)
    printf("\n%s:%u: %.9g, not %.9g\n", file, line, value, expected);
  CU_assertImplementation(right, line, text, file, "", CU_FALSE);
}

static void remove_file(void *path) {
  remove(path);
}

const char *scratch_file(const char *name, const char *text) {
  Error *error = &(Error){0};
  char *path;
  OK(pool_print(&case_pool, &path, error, "%s/%s", folder, name));
  OK(pool_defer(&case_pool, remove_file, path, error));
  if (text) {
    FILE *file = fopen(path, "wb");
    if (!file || fputs(text, file) < 0 || fclose(file) != 0)
      harness_stop();
  }
  return path;
}

/* Registers the cases whose file or name contains `word`, and returns whether there are any. */
static bool choose(const char *word) {
  bool any = false;
  for (int k = 0; k < case_count; k++) {
    const Case *c = &cases[k];
    if (!strstr(c->file, word) && !strstr(c->name, word))
      continue;
    CU_pSuite suite = CU_get_suite(c->file);
    CU_add_test(suite ? suite : CU_add_suite(c->file, NULL, NULL), c->name, c->run);
    any = true;
  }
  return any;
}

int main(int argc, char **argv) {
  if (argc == 2 && strcmp(argv[1], "--list") == 0) {
    for (int k = 0; k < case_count; k++)
      printf("%s %s\n", cases[k].file, cases[k].name);
    return 0;
  }
  CU_initialize_registry();
  if (argc > 2 || !choose(argc == 2 ? argv[1] : "")) {
    fputs("usage: tests [--list | WORD]\n"
          "Runs all cases, or those whose file or name contains WORD; there must be one.\n",
          stderr);
    CU_cleanup_registry();
    return 2;
  }
  if (!mkdtemp(folder))
    return 1;
  CU_basic_set_mode(CU_BRM_NORMAL);
  const bool passed = CU_basic_run_tests() == CUE_SUCCESS && CU_get_number_of_failures() == 0;
  CU_cleanup_registry();
  pool_free(&case_pool);
  rmdir(folder);
  return passed ? 0 : 1;
}
