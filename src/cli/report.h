/* The table for people, a row as each level is finished. Notices go to standard error. */
#pragma once

#include "study/study.h"

void report_level(const Result *result, const nvfem_level *level, void *stream);
