#include "compare/reference.h"
#include "harness.h"
#include <math.h>
#include <string.h>

/* Checks two rows of errors against the first, to 1 %. With no text, the file is missing. */
static Outcome outcome(Pool *pool, const char *text, Error *error) {
  static const char rules[] = "rows,count,column,measure,against,low,high\n"
                              "run p=1,2,error,ratio,run p n=8,0.99,1.01\n";
  Table checks;
  char *folder;
  const char *path = scratch_file("run.csv", text);
  if (!text)
    remove(path);
  OK(pool_print(pool, &folder, error, "%.*s", (int)(strrchr(path, '/') - path), path));
  OK(table_parse(pool, (Bytes){"rules", rules, strlen(rules)}, &checks, error));
  return check_run(&checks, 0, folder);
}

TEST(a_check_fails_on_every_kind_of_spoiled_result) {
  static const struct {
    const char *text, *why;
  } spoiled[] = {{"p,n,error\n1,8,1\n1,16,1.02\n", "run.csv:3: the ratio of error is 1.02"},
                 {"p,n,error\n1,8,1\n1,16,nan\n", "not a finite number"},
                 {"p,n,error\n1,8,1\n1,16,\n", "not a finite number"},
                 {"p,n,error\n1,8,0\n1,16,0\n", "outside"},
                 {"p,n,error\n1,8,1\n", "has 1 rows, not 2"},
                 {"p,n,error\n1,8,1\n1,16\n", "2 cells"},
                 {"p,n\n1,8\n1,16\n", "no column 'error'"},
                 {"p,n,error,other\n1,8,1,nan\n1,16,1,1\n", "other is 'nan'"},
                 {NULL, "cannot open"}};
  CU_ASSERT(outcome(pool, "p,n,error\n1,8,1\n1,16,1.005\n2,8,7\n", error).passed);
  for (int k = 0; k < COUNT(spoiled); k++) {
    const Outcome o = outcome(pool, spoiled[k].text, error);
    CU_ASSERT(!o.passed && strstr(o.why.message, spoiled[k].why));
  }
}

TEST(text_stays_text_in_csv) {
  Table out, in;
  const char *path = scratch_file("table.csv", NULL), *awkward = "a \"b\",\nc";
  OK(table_create(pool, "name,formula,value", &out, error));
  OK(table_add(&out, error, "%s,%s,%.2e", awkward, "=1+1", NAN));
  REFUSED(table_add(&out, error, "%s,%s,%.2e", "", "", INFINITY), NVFEM_FAILED, "infinite");
  OK(table_write(&out, path, error));
  OK(table_read(pool, path, &in, error));
  CU_ASSERT_EQUAL_FATAL(in.rows, 1);
  CU_ASSERT_STRING_EQUAL(in.cell[0][0], awkward);
  CU_ASSERT_STRING_EQUAL(in.cell[0][1], "'=1+1");
  CU_ASSERT_STRING_EQUAL(in.cell[0][2], "");
}
