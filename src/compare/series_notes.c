#include "compare/series_notes.h"

#include "compare/series_size.h"

Status series_note_taken(Pool *pool, const Series *s, const bool *used, char **note, Error *error) {
  static const char *const NAME[NORMS] = {"L2", "H1", "H2"};
  const char *degree = s->reading->heading[COLUMN_DEGREE];
  TRY(series_describe_size(pool, s, note, error));
  TRY(pool_print(pool, note, error, "the mesh size is %s", *note));
  if (degree && !heading_equal(degree, "degree"))
    TRY(pool_print(pool, note, error, "%s; the degree is '%s'", *note, degree));
  for (int norm = 0; norm < NORMS; norm++) {
    const char *joint = NULL;
    for (int k = 0; k < MAX_ERRORS; k++) {
      if (!used[k] || s->column[k].norm != norm)
        continue;
      if (!joint)
        TRY(pool_print(pool, note, error, "%s; the %s error is", *note, NAME[norm]));
      joint = joint ? ", and also" : "";
      TRY(pool_print(pool, note, error, "%s%s '%s'", *note, joint, s->column[k].heading));
    }
  }
  return NVFEM_OK;
}

/* Two columns may have equal headings, so they are told apart by the address of the text. */
static bool is_used(const Series *s, const bool *used, const char *heading) {
  for (int k = 0; k < MAX_ERRORS; k++)
    if (used[k] && s->column[k].heading == heading)
      return true;
  return heading == s->reading->heading[s->size];
}

Status series_note_left(Pool *pool, const Series *s, const bool *used, char **note, Error *error) {
  SCOPED Pool work = {0};
  char *list = "";
  for (int k = 0; k < s->reading->numeric; k++) {
    const char *heading = s->reading->numeric_heading[k];
    if (!is_used(s, used, heading))
      TRY(pool_print(&work, &list, error, "%s%s%s", list, *list ? ", " : "", heading));
  }
  return pool_print(pool, note, error, "%s", list);
}
