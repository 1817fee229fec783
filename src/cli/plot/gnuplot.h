/* Runs gnuplot on a script, with no shell. The script names no file. */
#pragma once

#include "base/file.h"

/* Refuses an ending other than .png, .pdf and .svg, and a gnuplot that cannot draw that. */
Status gnuplot_check(const char *path, Error *error);

/* Starts a script that draws, in the format of `path`, a picture of this size in inches. */
Status gnuplot_begin(Pool *pool, const char *path, double width, double height, FILE **script,
                     Error *error);

/* Writes a string constant in which no character of `text` has a meaning to gnuplot. Bytes that are
 * not UTF-8 are taken as Latin-1. */
void gnuplot_quote(FILE *script, const char *text);

enum { STYLES = 8 };

/* Writes the style of a curve: the colour and the marker number `style` < STYLES, and gnuplot's
 * dash type `dash`, from 1 to 5. The colours from number 4 on are dark. */
void gnuplot_style(FILE *script, int style, int dash);

/* Copies what it draws to `picture`, unless that is NULL. */
Status gnuplot_run(FILE *script, FILE *picture, Error *error);
