#include "table/sheet_heading.h"

#include "base/error.h"
#include "table/sheet_markup.h"
#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* Whole headings, in lower case and without spaces, punctuation or units. */
static const struct {
  ColumnKind kind;
  const char *standard, *other;
} NAMES[] = {
    {COLUMN_H, " h hmax maxh meshsize meshsizeh meshwidth dx ",
     " deltax hx hk meshh gridsize gridspacing spacing cellsize elementsize stepsize diameter "},
    {COLUMN_DOFS, " dofs dof ndofs ndof numdofs numdof unknowns degreesoffreedom ",
     " totaldofs numberofdofs nunknowns numunknowns numberofunknowns nodes nnodes numnodes vertices"
     " nvertices "},
    {COLUMN_PER_SIDE, "", " nx hinv invh cellsperside "},
    {COLUMN_CELLS, " cells ",
     " ncells numcells numberofcells activecells elements nelements numelements numberofelements"
     " elems nelems nelem nel ne triangles tetrahedra "},
    {COLUMN_N, " n ", " m mesh grid resolution "},
    {COLUMN_HALVINGS, " halvings ", ""},
    {COLUMN_SECONDS, " seconds time times walltime runtime elapsed ", " cputime "},
    {COLUMN_PROBLEM, " problem ", ""},
    {COLUMN_METHOD, " method ", ""},
    {COLUMN_DEGREE, " degree deg p ", " polynomialdegree polydegree fedegree polynomialorder "},
    {COLUMN_DIM, " dim dimension ", ""},
    {COLUMN_ESTIMATE_NORM, " estimatenorm ", ""},
    {COLUMN_LEVEL, "", " level lvl cycle refinement refinements refinementlevel ref "},
    {COLUMN_UNKNOWN, " umax umin unorm ", ""}};

static const char ESTIMATES[] = " estimate estimator eta ";
static const char BARE_ERRORS[] = " e err errs error errors erreur fehler ";
static const char ORDER_WORDS[] = " eoc eocs rate rates order orders ord ordre slope slopes ratio"
                                  " ratios convrate convergencerate convergenceorder errorratio ";
static const char OTHER_NORMS[] = " max maximum maxnorm inf infty infinity linf linfty linfinity"
                                  " infnorm emax einf l1 rms rmse energy hdiv hcurl hessian ";

/* Lower-case text with a space at either end, so that strstr finds whole words. */
typedef struct {
  char text[2 * sizeof(PlainText) + 2];
} Words;

static bool is_letter(char c) {
  return isalpha((unsigned char)c) && (unsigned char)c < 0x80;
}

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/* The letters and digits of `text` before the first character of `stop`, as one word. */
static Words squeezed(const char *text, const char *stop) {
  Words word = {" "};
  size_t length = 1;
  const size_t end = strcspn(text, stop);
  for (size_t k = 0; k < end; k++)
    if (is_letter(text[k]) || is_digit(text[k]))
      word.text[length++] = (char)tolower(text[k]);
  word.text[length] = ' ';
  return word;
}

/* A word ends at punctuation, after a number, and before the capital in "errRate". */
static Words words_of(const char *text) {
  Words words = {" "};
  size_t length = 1;
  char before = ' ';
  for (; *text; text++) {
    const bool kept = is_letter(*text) || is_digit(*text);
    const bool capital = islower((unsigned char)before) && isupper((unsigned char)*text);
    const bool ended = !kept || capital || (is_digit(before) && is_letter(*text));
    if (ended && words.text[length - 1] != ' ')
      words.text[length++] = ' ';
    if (kept)
      words.text[length++] = (char)tolower(*text);
    before = *text;
  }
  if (words.text[length - 1] != ' ')
    words.text[length] = ' ';
  return words;
}

/* Where the last of the words that are in `list` starts, or -1. */
static int find_word(const Words *words, const char *list) {
  int found = -1;
  for (const char *at = words->text; at[1]; at = strchr(at + 1, ' ')) {
    Words word;
    snprintf(word.text, sizeof word.text, "%.*s", (int)strcspn(at + 1, " ") + 2, at);
    if (strstr(list, word.text))
      found = (int)(at - words->text);
  }
  return found;
}

static bool has_word(const Words *words, const char *list) {
  return find_word(words, list) >= 0;
}

/* Whether the letter at `at` ends an ordinary word, as in "level2", and so starts no norm. */
static bool ends_word(const char *text, const char *at) {
  const char *start = at;
  while (start > text && is_letter(start[-1]))
    start--;
  PlainText word;
  snprintf(word.text, sizeof word.text, "%.*s", (int)(at + 1 - start), start);
  return heading_has_word(word.text,
                          " level lvl model kernel label total trial cell col val tol sol"
                          " mesh depth width length path patch batch epoch ");
}

/* Finds L2, H1 or H2, also as L^2 or L_2, and blanks it out. Returns the highest, or NO_NORM. A
 * small h with a power is the mesh size or an index, as in u_h^1, unless the heading says "error"
 * and has no other norm. */
static int take_norm(char *text, bool says_error) {
  static const char *const NAME[] = {"l2", "h1", "h2"};
  int found = NO_NORM, power_of_h = NO_NORM;
  for (char *at = text; *at; at++) {
    const char *digit = at + 1 + strspn(at + 1, "^_- ");
    const bool negative = at[1] == '^' && at[2] == '-';
    const bool is_power = at[0] == 'h' && at[1] == '^';
    if (!is_digit(*digit) || is_digit(digit[1]) || digit[1] == '/' || negative ||
        (is_power && !says_error))
      continue;
    for (int norm = 0; norm < COUNT(NAME); norm++) {
      if (tolower((unsigned char)*at) != NAME[norm][0] || *digit != NAME[norm][1] ||
          ends_word(text, at))
        continue;
      int *highest = is_power ? &power_of_h : &found;
      *highest = MAX(*highest, norm);
      memset(at, ' ', (size_t)(digit + 1 - at));
    }
  }
  return found != NO_NORM ? found : power_of_h;
}

/* The norm of a heading with bars is the one round them. What stands between them is the function,
 * whose indices name a norm only if nothing else does, as in |e_L2|. */
static int take_outer_norm(char *text, bool says_error) {
  char *open = strchr(text, '|'), *close = strrchr(text, '|');
  if (open == close)
    return take_norm(text, says_error);
  *close = '\0';
  const int inner = take_norm(open, false);
  *close = '|';
  const bool has_subscript = close[1] == '_';
  const int after = take_norm(close, says_error);
  *open = '\0';
  const int before = take_norm(text, false);
  *open = '|';
  if (has_subscript || after != NO_NORM)
    return after != NO_NORM ? after : before;
  return before != NO_NORM ? before : inner;
}

/* Cuts the divisor off a relative error such as |e|_L2 / |u|_H2. */
static void drop_divisor(char *text) {
  for (char *at = strchr(text, '|'); at; at = strchr(at + 1, '/'))
    if (*at == '/' && at[1 + strspn(at + 1, " (")] == '|') {
      *at = '\0';
      return;
    }
}

/* The k of |e|_k, |e|_{k,Omega} or e_k. */
static int subscript_of(const char *text) {
  const char *bar = strrchr(text, '|');
  if (!bar && tolower((unsigned char)*text) != 'e')
    return NO_NORM;
  const char *rest = bar ? bar + 1 : text + 1;
  if (rest[0] != '_' || rest[1] < '0' || rest[1] > '2' || is_digit(rest[2]) || strstr(rest, "inf"))
    return NO_NORM;
  return rest[1] - '0';
}

/* An e stands for "error" at the start, as in e_L2, but not in the name phiE. */
static bool mentions_error(const char *text) {
  const Words words = words_of(text);
  const bool named = has_word(&words, " erreur fehler ") || strstr(words.text, "error") ||
                     strstr(words.text, " err") || strstr(words.text, "err ");
  const bool in_bars = strchr(text, '|') && (strchr(text, '-') || has_word(&words, " e "));
  return named || in_bars || strncmp(words.text, " e ", 3) == 0;
}

/* Reads a heading that is none of NAMES. */
static Heading read_measure(PlainText plain) {
  drop_divisor(plain.text);
  Heading heading = {.kind = COLUMN_UNKNOWN, .subscript = subscript_of(plain.text)};
  const bool has_bars = strchr(plain.text, '|') != NULL;
  const bool small_h = !strpbrk(plain.text, "HL") && !strstr(plain.text, "l2");
  heading.norm = take_outer_norm(plain.text, mentions_error(plain.text));
  const bool says_error = mentions_error(plain.text), has_norm = heading.norm != NO_NORM;
  const Words words = words_of(plain.text), whole = squeezed(plain.text, "");

  /* "L2 error rate" and "order of error" are orders, but "high order error" is an error. */
  const int order = find_word(&words, ORDER_WORDS);
  const bool describes_error =
      order > 0 && find_word(&words, " error err ") > order && !has_word(&words, " of in ");
  if ((order >= 0 && !describes_error) || strcmp(whole.text, " r ") == 0) {
    heading.kind = COLUMN_ORDER;
    return heading;
  }
  /* A logarithm is no error, nor is a line such as h2_ref that is drawn for comparison. */
  const bool guide = small_h && has_word(&words, " ref reference theory expected line ");
  if (has_word(&words, " log ln log2 log10 ") || (guide && !says_error))
    return heading;
  if (!says_error && has_word(&words, " time seconds iterations iter its steps "))
    return heading;
  if (says_error || has_norm || has_bars || has_word(&words, OTHER_NORMS))
    heading.kind = COLUMN_ERROR;
  heading.has_bars = has_bars;
  heading.is_vague = !has_norm && !strstr(whole.text, "err") && !strstr(whole.text, "max") &&
                     !strstr(whole.text, "inf") && !strstr(whole.text, "hessian");

  /* The L2 norm of the gradient is the H1 seminorm. */
  const bool in_l2 = heading.norm == 0 || heading.subscript == 0;
  const bool unmarked = has_bars && !has_norm && !strstr(plain.text, "|_");
  if ((in_l2 || unmarked) && has_word(&words, " grad gradient gradu nabla du derivative ")) {
    heading.norm = 1;
  } else if (in_l2 && has_word(&words, " hess hessian ")) {
    heading.norm = NO_NORM;
    heading.subscript = NO_NORM;
  }
  heading.bare = heading.norm == NO_NORM &&
                 (strstr(BARE_ERRORS, whole.text) || (unmarked && strstr(" uuh uhu ", whole.text)));
  heading.may_be_solution = !says_error && (has_bars || has_word(&words, " norm solution exact "));
  return heading;
}

Heading heading_read(const char *text) {
  const PlainText plain = markup_strip(text);
  const Words name = squeezed(plain.text, "([");
  Heading heading = {.kind = COLUMN_PER_SIDE, .norm = NO_NORM, .subscript = NO_NORM};
  const bool inverse = strpbrk(plain.text, "/-") && strstr(" 1h h1 1dx 1deltax ", name.text);
  if (inverse && !strchr(plain.text, 'H'))
    return heading;
  if (strchr(plain.text, '|'))
    return read_measure(plain);
  if (strstr(ESTIMATES, name.text))
    return (Heading){
        .kind = COLUMN_ERROR, .norm = NO_NORM, .subscript = NO_NORM, .is_estimate = true};
  for (int k = 0; k < COUNT(NAMES); k++) {
    heading.kind = NAMES[k].kind;
    heading.standard = strstr(NAMES[k].standard, name.text) != NULL;
    if (heading.standard || strstr(NAMES[k].other, name.text))
      return heading;
  }
  return read_measure(plain);
}

bool heading_equal(const char *first, const char *second) {
  const PlainText a = markup_strip(first), b = markup_strip(second);
  return strcmp(squeezed(a.text, "").text, squeezed(b.text, "").text) == 0;
}

bool heading_has_word(const char *text, const char *list) {
  const Words words = words_of(markup_strip(text).text);
  return has_word(&words, list);
}

bool headings_are_header(const char *const *headings, int count) {
  bool mesh = false, measure = false;
  for (int k = 0; k < count; k++) {
    const ColumnKind kind = heading_read(headings[k]).kind;
    mesh |= (int)kind < SIZE_KINDS || kind == COLUMN_LEVEL;
    measure |= kind == COLUMN_ERROR || kind == COLUMN_ORDER;
  }
  return mesh && measure;
}

ColumnsOption headings_option(const char *const *headings, int count) {
  ColumnsOption option = {"--columns '"};
  for (int k = 0; k < count; k++) {
    PlainText plain = markup_strip(*headings[k] ? headings[k] : "-");
    for (char *at = plain.text; *at; at++)
      if (strchr(",'\"#\n", *at))
        *at = ' ';
    const size_t length = strlen(option.text);
    snprintf(option.text + length, sizeof option.text - length, "%s%c", plain.text,
             k + 1 < count ? ',' : '\'');
  }
  return option;
}
