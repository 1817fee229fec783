#!/bin/bash
# usage: layout.sh HEADER. Prints "STRUCT FIELD OFFSET SIZE TYPE" for each field of the header's
# structs, where TYPE is int, bool, double, text or other, and "enum NAME VALUE" for its constants.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
{
  cat "$1" - <<'END'
#include <stddef.h>
#include <stdio.h>
#define TYPE(x) _Generic(x, int: "int", bool: "bool", double: "double", const char *: "text", default: "other")
#define FIELD(s, f) printf(#s " " #f " %zu %zu %s\n", offsetof(s, f), sizeof(((s *)0)->f), TYPE(((s *)0)->f));
#define CONSTANT(name) printf("enum " #name " %d\n", name);
int main(void) {
END
  # Without its comments and parameters, a field is a name before a comma or a semicolon.
  grep -v '^#' "$1" | ${CC:-cc} -E -P -x c - | tr '\n' ' ' |
    sed -E 's/\(\*([a-z_0-9]+)\)\([^)]*\)/\1/g; s/\[[^]]*\]//g' >"$work/bare"
  grep -oE 'struct \{[^}]*\} nvfem_[a-z_]+' "$work/bare" | while read -r struct; do
    grep -oE '[a-z_0-9]+[,;]' <<<"$struct" | sed "s/\(.*\)./FIELD(${struct##* }, \1)/"
  done
  grep -oE 'NVFEM_[A-Z_0-9]+' "$work/bare" | sort -u | sed 's/.*/CONSTANT(&)/'
  echo '}'
} | ${CC:-cc} -x c - -o "$work/layout"
"$work/layout"
