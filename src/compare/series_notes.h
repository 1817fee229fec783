/* Tells the user how a series was read from their file. */
#pragma once

#include "compare/series.h"

/* Says which columns gave the size, the degree and the errors k with used[k]. */
Status series_note_taken(Pool *pool, const Series *series, const bool *used, char **note,
                         Error *error);

/* Lists the other columns of numbers, or gives "" if there are none. */
Status series_note_left(Pool *pool, const Series *series, const bool *used, char **note,
                        Error *error);
