/* The text of a cell without the LaTeX, Markdown or HTML that dresses it. */
#pragma once

typedef struct {
  char text[256]; /* longer text is cut short */
} PlainText;

/* Drops dollars, braces, emphasis and commands that only choose a font or a space. Other notation
 * gets one spelling: \times is *, \frac{1}{8} is 1/8, a superscript follows ^, and the bars of a
 * norm are |. Any other command becomes its name. So "$1.6\times10^{-1}$" gives "1.6*10^-1". */
PlainText markup_strip(const char *cell);
