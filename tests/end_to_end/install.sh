#!/bin/bash
# Installs what is built, and uses it from another folder: the command, the README's program
# and the example methods.
set -euo pipefail
source tests/api/built.bash
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix="$work/my prefix"
unset LD_LIBRARY_PATH

fail() {
  echo "install.sh: $*" >&2
  exit 1
}

make_built install PREFIX="$prefix" DESTDIR="$work/stage" >/dev/null
[ ! -e "$prefix" ] || fail "install wrote outside DESTDIR"
mv "$work/stage$prefix" "$prefix"
sed -n '/^#include <nvfem.h>$/,/^}$/p' README.md >"$work/program.c"
[ -s "$work/program.c" ] || fail "README.md has no C program"
cp examples/method.c examples/discontinuous.c tests/api/dependencies.c "$work"

(
  cd "$work"
  export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
  [ "$("$prefix/bin/nvfem" --version)" = "nvfem $(pkg-config --modversion nvfem)" ] ||
    fail "the command and pkg-config give different versions"
  grep -qx "version: $(pkg-config --modversion nvfem)" "$root/CITATION.cff" ||
    fail "CITATION.cff has another version; run make version"
  "$prefix/bin/nvfem" solve test1 --plot u.png >table
  grep -q IEND u.png || fail "no picture"

  grep -qF 'hessian\-error' "$prefix/share/man/man1/nvfem.1" || fail "the man page has no options"

  others=$({ nm -g --defined-only "$prefix/lib/libnvfem.a" && nm -D --defined-only "$prefix/lib/libnvfem.so"; } |
    awk 'NF == 3 && $3 !~ /^nvfem_/')
  [ -z "$others" ] || fail "the libraries export $others"

  # shellcheck disable=SC2162 # pkg-config puts a backslash before a space
  read -a library < <(pkg-config --cflags --libs nvfem)
  compile program.c "${library[@]}" -o program
  ./program >printed
  grep -q '[0-9]' printed || fail "the README's program printed no result"
  objdump -p program | grep 'NEEDED *libnvfem\.so\.[0-9]' >/dev/null || fail "the program does not need a soname"

  compile dependencies.c "${library[@]}" -o dependencies
  ./dependencies || fail "a program cannot use OpenMP and GSL through the flags of pkg-config"

  # shellcheck disable=SC2162
  read -a archive < <(pkg-config --static --cflags --libs nvfem | sed 's/-lnvfem/-l:libnvfem.a/')
  compile program.c "${archive[@]}" -o linked
  ./linked | cmp - printed || fail "the archive and the shared library give different results"

  compile method.c "${library[@]}" -o method
  ./method hoelder >mine.csv
  "$prefix/bin/nvfem" check mine.csv >verdicts || fail "the example method misses its rates"
  "$prefix/bin/nvfem" compare --with mine.csv --method nvfem --levels 2 >table 2>/dev/null
  grep -q '^hoelder  *fhn' table || fail "the example method is not in the comparison"

  compile discontinuous.c "${library[@]}" -o discontinuous
  ./discontinuous hoelder dg.csv
  "$prefix/bin/nvfem" check dg.csv >verdicts || fail "the discontinuous example misses its rates"
)

make_built uninstall PREFIX="$prefix"
[ -z "$(find "$prefix" ! -type d)" ] || fail "uninstall left files"
