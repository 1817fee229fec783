#include "common/reference.h"
#include "harness.h"
#include <math.h>
#include <string.h>

/* Runs the check `rule` on run.csv, which holds `text`. With no text, the file is missing. */
static Outcome run_rule(Pool *pool, const char *rule, const char *text, Error *error) {
  Table checks;
  char *folder, *rules;
  const char *path = scratch_file("run.csv", text);
  if (!text)
    remove(path);
  OK(pool_print(pool, &folder, error, "%.*s", (int)(strrchr(path, '/') - path), path));
  OK(pool_print(pool, &rules, error, "rows,count,column,measure,against,low,high\n%s", rule));
  OK(table_parse(pool, (Bytes){.name = "rules", .data = rules, .size = strlen(rules)}, &checks,
                 error));
  return check_run(&checks, 0, folder);
}

/* Checks two rows of errors against the first, to 1 %. */
static Outcome outcome(Pool *pool, const char *text, Error *error) {
  return run_rule(pool, "run p=1,2,error,ratio,run p n=8,0.99,1.01", text, error);
}

static bool fails_with(Outcome o, const char *why) {
  return !o.passed && strstr(o.why.message, why);
}

#define COARSE "problem,dim,degree,cells,l2_error,l2_eoc\nsingular,2,2,8,3.2e-01,\n"

TEST(a_rate_comes_from_the_errors_and_the_problem) {
  static const char rule[] = "run cells=32,1,l2_error,rate,,-0.1,0.1";
  const Outcome right = run_rule(pool, rule, COARSE "singular,2,2,32,5.656854e-02,2.5", error);
  CU_ASSERT(right.passed);
  CLOSE(right.least, 2.5, 1e-6);
  CU_ASSERT(fails_with(run_rule(pool, rule, COARSE "singular,2,2,32,8e-02,2.5", error),
                       "the rate of l2_error is 2, outside [2.4, 2.6]"));
  CU_ASSERT(fails_with(run_rule(pool, rule, COARSE "singular,2,2,32,5.656854e-02,3", error),
                       "l2_eoc is 3.0000, but the errors give 2.5000"));
  CU_ASSERT(fails_with(run_rule(pool, rule, COARSE "singular,2,3,32,5.656854e-02,", error),
                       "no coarser mesh"));
}

TEST(errors_that_are_scaled_alike_differ_from_their_record) {
  static const char rule[] = "run,2,,recorded,record,0.995,1.005";
  scratch_file("record.csv", "n,l2_error\n8,4e-01\n16,1e-01\n");
  CU_ASSERT(run_rule(pool, rule, "n,l2_error,new\n8,0.401,1\n16,0.1,1", error).passed);
  CU_ASSERT(fails_with(run_rule(pool, rule, "n,l2_error\n8,0.8\n16,0.2", error), "has '4e-01'"));
  CU_ASSERT(fails_with(run_rule(pool, rule, "n,l2_error\n8,0.4\n32,0.1", error), "n is '32'"));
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
    CU_ASSERT(fails_with(outcome(pool, spoiled[k].text, error), spoiled[k].why));
  }
}

TEST(text_stays_text_in_csv) {
  Table out, in;
  Bytes written;
  const char *path = scratch_file("table.csv", NULL), *awkward = "a \"b\",\nc";
  OK(table_create(pool, "name,formula,value", &out, error));
  OK(table_add(&out, error, "%s,%s,%.2e", awkward, "=1+1", NAN));
  REFUSED(table_add(&out, error, "%s,%s,%.2e", "", "", INFINITY), NVFEM_FAILED, "infinite");
  OK(table_write(&out, path, error));
  OK(table_read(pool, path, &in, error));
  CU_ASSERT_EQUAL_FATAL(in.rows, 1);
  CU_ASSERT_STRING_EQUAL(in.cell[0][0], awkward);
  CU_ASSERT_STRING_EQUAL(in.cell[0][1], "=1+1");
  OK(file_read(pool, path, MAX_CSV_BYTES, &written, error));
  CU_ASSERT_PTR_NOT_NULL(strstr(written.data, ",'=1+1,"));
  CU_ASSERT_STRING_EQUAL(in.cell[0][2], "");
}

TEST(the_term_finest_keeps_the_last_row_of_each_study) {
  static const char results[] = "degree,n\n1,8\n1,16\n2,4\n2,8\n";
  const Outcome both = run_rule(pool, "run finest,2,n,value,,8,16", results, error);
  CU_ASSERT(both.passed && both.least == 8 && both.most == 16);
  CU_ASSERT(run_rule(pool, "run n=8 finest,1,degree,value,,2,2", results, error).passed);
}
