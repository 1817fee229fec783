/* Recognises the files that people give in place of a Gmsh mesh. */
#pragma once

#include "base/file.h"

/* If the contents or the name of the file show another format, replaces the message by one that
 * names the format and says how to get a Gmsh mesh from it. */
void gmsh_name_foreign_format(Bytes bytes, Error *error);
