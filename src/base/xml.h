/* Users' text in XML. */
#pragma once

#include <stdio.h>

/* Writes a space and then name="value", with the value escaped. */
void xml_attribute(FILE *out, const char *name, const char *value);
