#include "harness.h"

#include "formula/program.h"
#include "problem/equation.h"
#include <math.h>
#include <string.h>

static void destroy(void *problem) {
  nvfem_problem_destroy(problem);
}

static Status parse(Pool *pool, const char *text, Problem **p, Error *error) {
  TRY(nvfem_problem_parse("p.nvf", text, p, PUBLIC_ERROR));
  return pool_defer(pool, destroy, *p, error);
}

static Status load(Pool *pool, const char *name, const char *setting, Problem **p, Error *error) {
  return problem_open(pool, name, &setting, setting != NULL, p, error);
}

static double at(const Graph *g, Formula f, double x, double y) {
  Error error;
  double value;
  return formula_evaluate(g, f, (double[VARIABLES]){x, y}, &value, &error) ? NAN : value;
}

TEST(unstated_keys_have_their_defaults) {
  Problem *p;
  OK(parse(pool, "f = 1", &p, error));
  CU_ASSERT(p->dim == 0 && p->kind == LINEAR && !p->mesh && !p->degenerate);
  CU_ASSERT(p->a[0] == ONE && p->a[1] == ZERO && p->a[2] == ONE && p->a[5] == ONE);
  CU_ASSERT(p->f == ONE && p->g == ABSENT && p->exact == ABSENT && p->c == ZERO);
  CU_ASSERT(p->box.low[2] == -1 && p->box.high[2] == 1);
  CU_ASSERT_STRING_EQUAL(p->name, "p");
}

TEST(definitions_come_in_any_order) {
  Problem *p;
  OK(parse(pool, "g = exact\nexact = c*k\nlet c = k + x\nc = -c\nlet k = 3", &p, error));
  CLOSE(at(&p->graph, p->g, 2, 0), 15, 0);
  CLOSE(at(&p->graph, p->c, 2, 0), -5, 0);
}

TEST(kind_and_dimension_follow_from_the_formulas) {
  Problem *p;
  OK(parse(pool, "a11 = 1 + uz^2", &p, error));
  CU_ASSERT(p->kind == QUASILINEAR && p->least_dim == 3 && p->dim == 0);
  OK(parse(pool, "operator = uxx*uyy - uxy*uyx\nf = 1 + u^2\ndegenerate = Yes", &p, error));
  CU_ASSERT(p->kind == NONLINEAR && p->least_dim == 2 && p->degenerate);
  OK(parse(pool, "box = 0 2*pi, -1 1", &p, error));
  CU_ASSERT(p->dim == 2 && p->box.high[0] == 2 * M_PI && p->box.low[1] == -1);
}

TEST(an_entry_may_be_stated_on_either_side_or_both) {
  Problem *p;
  OK(parse(pool, "a21 = x/4", &p, error));
  CLOSE(at(&p->graph, p->a[pair_of(0, 1)], 2, 0), 0.5, 0);
  OK(parse(pool, "a12 = 0.1*x\na21 = x/10", &p, error));
}

TEST(a_mesh_is_relative_to_the_file) {
  Problem *p;
  OK(nvfem_problem_parse("cases/p.nvf", "mesh = \"My Part.msh\" # quoted", &p, PUBLIC_ERROR));
  CU_ASSERT_STRING_EQUAL(p->mesh, "cases/My Part.msh");
  nvfem_problem_destroy(p);
}

TEST(settings_replace_or_add) {
  Problem *p;
  OK(load(pool, "test2", "K=50", &p, error));
  CLOSE(at(&p->graph, p->a[2], 0, 0), 2 - atan(50), 1e-15);
  OK(load(pool, "test2", "g = 0", &p, error));
  CU_ASSERT(p->g == ZERO);
  REFUSED(load(pool, "test1", "K=50", &p, error), NVFEM_BAD_INPUT, "unknown key 'k'");
  REFUSED(load(pool, "test9", NULL, &p, error), NVFEM_BAD_INPUT, "no such problem");
}

TEST(faulty_files_are_refused_with_place_and_cause) {
  static const char *const cases[][2] = {
      {"# nothing\n", "p.nvf: the file states no problem"},
      {"\n\nf =  1 + * x", "p.nvf:3:10: expected a number"},
      {"f 1", "p.nvf:1: expected 'key = value'"},
      {"f =", "p.nvf:1: 'f' has no value"},
      {"= 1", "p.nvf:1: expected a name"},
      {"f = 1\na44 = 1", "p.nvf:2: unknown key 'a44'"},
      {"f = 1\r\nF = 1", "p.nvf:2: repeated key 'f': line 1"},
      {"let k = 1\nlet K = 2", "p.nvf:2: repeated let 'k'"},
      {"let x = 1", "'x' is built in"},
      {"let unused = (\nf = 1", "p.nvf:1:15:"},
      {"let a = b\nlet b = c + 1\nlet c = a\nf = 1",
       "p.nvf:1: a cyclic definition: a -> b -> c -> a"},
      {"f = f", "cyclic definition: f -> f"},
      {"a12 = 0.5\na21 = 0.4", "p.nvf:2: a12 and a21 differ"},
      {"a32 = 1e-20*x\na23 = 1e-20*y", "a23 and a32 differ"},
      {"a12 = 0\na21 = x > 5", "differ"},
      {"a11 = 1,5", "p.nvf:1:8: a decimal comma"},
      {"box = 0 0,5", "p.nvf:1:10: a decimal comma"},
      {"box = 0 1 2", "not 3 numbers"},
      {"box = 1 1", "the box is empty"},
      {"box = 0 x", "not a finite constant"},
      {"dim = 3\nbox = 0 1 0 1", "the box has 2 axes, but dim is 3"},
      {"box = 0 1\nmesh = a.msh", "'mesh' and 'box' cannot both"},
      {"dim = 4", "dim is 1, 2 or 3"},
      {"f = z\ndim = 2", "p.nvf:1: z needs 3 dimensions"},
      {"dim = 2\na33 = 1", "p.nvf:2: a33 needs 3 dimensions"},
      {"let v = u\nexact = v", "p.nvf:2: exact may not depend on u"},
      {"a11 = uxx", "second derivatives belong in 'operator'"},
      {"diffusivity = x", "diffusivity may not depend on x"},
      {"operator = ux", "no second derivative"},
      {"operator = uxx\nb1 = 1", "'b1' and 'operator' cannot both"},
      {"f = (x + # one\n\n   y * * 2)", "p.nvf:3:8: expected a number"},
      {"f = x + ... % more\n k", "p.nvf:2:2: unknown name 'k'"},
      {"let ε = π + * 2", "p.nvf:1:13: expected a number"},
      {"f = (x + 1\ng = 2", "p.nvf:1:11: expected an operator or ')', but the formula ends"},
      {"f = x;\n+ y", "p.nvf:2: expected 'key = value'"},
      {"f = x\ny", "p.nvf:2: expected 'key = value'"},
      {"f = 1 + x + ... + x^9", "p.nvf:1:13:"},
      {"title = a +\n b", "p.nvf:2: expected 'key = value'"},
      {"box = 0 1,\n  0 2x", "p.nvf:2:6:"},
      {"func f = x;", "with no type and no arguments"},
      {"let sec = 2\nf = sec(x)", "hides the function"},
      {"dim = 2\nf = x[1]*x[2]", "x[2] is z"},
      {"degenerate = perhaps", "p.nvf:1: unknown value of degenerate"}};
  for (int k = 0; k < COUNT(cases); k++) {
    Problem *p;
    REFUSED(parse(pool, cases[k][0], &p, error), NVFEM_BAD_INPUT, cases[k][1]);
    CU_ASSERT_PTR_NULL(p);
  }
}

/* `count` lets, each twice the one before; written out, the last would have 2^count terms. */
static const char *doublings(char *text, int count, bool last_first) {
  char *end = text + sprintf(text, "f = v%d\nlet v0 = x\n", count);
  for (int k = 1; k <= count; k++) {
    const int v = last_first ? count + 1 - k : k;
    end += sprintf(end, "let v%d = v%d + v%d\n", v, v - 1, v - 1);
  }
  return text;
}

TEST(chains_of_definitions_are_shared_and_limited) {
  char text[32000];
  Problem *p;
  OK(parse(pool, doublings(text, 998, false), &p, error));
  CLOSE(at(&p->graph, p->f, 1, 0), ldexp(1, 998), 0);
  REFUSED(parse(pool, doublings(text, 999, false), &p, error), NVFEM_BAD_INPUT,
          "limit of 1000 statements");
  REFUSED(parse(pool, doublings(text, 300, true), &p, error), NVFEM_BAD_INPUT,
          "limit of 200 levels");
}

TEST(encodings_and_spellings_give_the_same_problem) {
#define FILE_OF(text)                                                                              \
  { "p.nvf", text, sizeof(text) - 1 }
  static const Bytes files[] = {FILE_OF("\xef\xbb\xbf"
                                        "f = -x\r\n"),
                                FILE_OF("\xff\xfe"
                                        "f\0=\0\x12\x22x\0\r\0\n\0"),
                                FILE_OF("\0f\0=\0-\0x"),
                                FILE_OF("# caf\xe9\rf = -x"),
                                FILE_OF("\n\n\tLET\tK\t=\tX\n\n F = -k  # why\n"),
                                FILE_OF("f\xc2\xa0= \xe2\x88\x92x")};
  for (int k = 0; k < COUNT(files); k++) {
    Problem *p;
    OK(problem_parse(files[k], NULL, 0, &p, error));
    CLOSE(at(&p->graph, p->f, 3, 0), -3, 0);
    nvfem_problem_destroy(p);
  }
}

TEST(a_formula_may_go_on_over_lines) {
  static const char *const files[] = {"f = (x\n  * 2\n) + y",
                                      "f = 2*x +\n\n# why\n  y\ng = 0",
                                      "f = 2*x\n  + y",
                                      "f =\n  2*x + y",
                                      "f = 2*x \\\r\n + y",
                                      "f = 2*x + ... % why\n y; % done",
                                      "// why\nf = max(y,\n2*x + y); // done",
                                      "f = if(\nx == 3, 2*x + y, 0)",
                                      "let λ = 2;\ndim = 2;\nbox = 0 1 ;\nf = λ*x + y;"};
  for (int k = 0; k < COUNT(files); k++) {
    Problem *p;
    OK(parse(pool, files[k], &p, error));
    CLOSE(at(&p->graph, p->f, 3, 1), 7, 0);
  }
}

TEST(free_text_is_kept_whole) {
  Problem *p;
  OK(load(pool, "tests/problem/files/released/free-text.nvf", NULL, &p, error));
  CU_ASSERT_STRING_EQUAL(p->title, "Layers (thin; % of the width ...");
  CU_ASSERT_STRING_EQUAL(p->source, "= notes, page 3; // draft \\");
}

TEST(a_let_does_not_hide_a_name_with_a_module) {
  Problem *p;
  OK(parse(pool, "let e = 2\nlet sec = 3\nf = np.e*sp.sec(0) + e*sec", &p, error));
  CLOSE(at(&p->graph, p->f, 0, 0), M_E + 6, 1e-15);
}

TEST(misleading_names_get_a_warning) {
  static const char *const cases[][2] = {
      {"tests/problem/files/released/let-e.nvf", "let-e.nvf:1: 'let E' hides e"},
      {"tests/problem/files/released/capital-c.nvf", "capital-c.nvf:1: 'C' sets the term c u"},
      {"let e = 0.1\nf = 1 +\n e^(-x/e)", "so the e at p.nvf:3"},
      {"exact = G*x\nG = 9.81", "p.nvf:2: 'G' sets the boundary values"},
      {"f = 1\nlet a22 = 3", "p.nvf:2: 'let a22' does not set the key"},
      {"let G = 9.81\ng = x\nexact = G*g", "p.nvf:1: 'let G' hides the key g"},
      {"let R = 0.5\nexact = R^2 - r^2", "p.nvf:1: the formula at p.nvf:2 writes 'R' in two ways"}};
  for (int k = 0; k < COUNT(cases); k++) {
    Problem *p;
    OK(strchr(cases[k][0], '=') ? parse(pool, cases[k][0], &p, error)
                                : load(pool, cases[k][0], NULL, &p, error));
    CU_ASSERT_FATAL(p->warnings.count == 1);
    CU_ASSERT_STRING_EQUAL(p->warnings.item[0].code, "name");
    CU_ASSERT_EQUAL(p->warnings.item[0].level, NVFEM_EVERY_LEVEL);
    CU_ASSERT_PTR_NOT_NULL(strstr(p->warnings.item[0].message, cases[k][1]));
  }
}

TEST(ordinary_files_get_no_warning) {
  static const char *const files[] = {"C = 3\nF = C",
                                      "A11 = 2\nC = 3\nf = C",
                                      "C = -1\nf = 1",
                                      "c = 4\nexact = sin(sqrt(c)*x)",
                                      "let C = 3\nf = C",
                                      "let c = 3\nc = -c",
                                      "let e = 0.01\na22 = e^2\nexact = exp(-x/e)",
                                      "let E = 1000\nf = 1e-3*E*np.e^x",
                                      "let E = 2.71828\nf = e^x",
                                      "let K = 3\nf = k\ng = K",
                                      "let E = 3\ntitle = e^x\nf = E"};
  Problem *p;
  for (int k = 0; k < COUNT(files); k++) {
    OK(parse(pool, files[k], &p, error));
    CU_ASSERT_EQUAL(p->warnings.count, 0);
  }
  OK(load(pool, scratch_file("e.nvf", "let E = 1\nf = E"), "e=2", &p, error));
  CU_ASSERT_EQUAL(p->warnings.count, 0);
}

TEST(every_catalogue_problem_describes_itself) {
  CU_ASSERT_PTR_NOT_NULL(CATALOGUE[0].name);
  for (const CatalogueEntry *entry = CATALOGUE; entry->name; entry++) {
    Problem *p;
    OK(load(pool, entry->name, NULL, &p, error));
    CU_ASSERT(p->dim && *p->title && *p->source);
    CU_ASSERT_STRING_EQUAL(p->name, entry->name);
    CU_ASSERT_EQUAL(p->warnings.count, 0);
  }
}

TEST(the_written_out_f_of_test4_mismatch_is_that_of_test4) {
  Problem *right, *mismatch;
  Equation e;
  OK(load(pool, "test4", NULL, &right, error));
  OK(load(pool, "test4-mismatch", NULL, &mismatch, error));
  OK(equation_create(pool, right, 2, NULL, &e, error));
  for (int k = 0; k < 20; k++)
    CLOSE(at(&mismatch->graph, mismatch->f, sin(k), cos(3 * k)),
          at(&e.graph, e.frozen.f, sin(k), cos(3 * k)), 1e-12);
}

TEST(rates_are_formulas_of_the_degree) {
  Problem *p;
  OK(parse(pool, "let p = 7\nlet s = p/2\nf = p\nl2_rate = min(p + 1, s)", &p, error));
  CLOSE(p->rate[L2][2], 3, 0);
  CLOSE(p->rate[L2][3], 3.5, 0);
  CLOSE(p->rate[H1][3], 3, 0);
  CLOSE(at(&p->graph, p->f, 0, 0), 7, 0);
  REFUSED(parse(pool, "f = 1\nh1_rate = p + x", &p, error), NVFEM_BAD_INPUT,
          "p.nvf:2: h1_rate must be");
  REFUSED(parse(pool, "f = p", &p, error), NVFEM_BAD_INPUT, "'p'");
}
