#!/bin/bash
# check, on the tables that people have. Each file of tests/compare/tables holds many, written as
#
#   === NAME STATUS OPTION...
#   > text that the output must have
#   the lines of the table
#
# With no options, the rates are 2 in L2 and 1 in H1. With no text and status 0, the slopes must be
# just those.
fixtures=$PWD/tests/compare
source tests/end_to_end/common.bash

awk '/^=== / { close(name); close(name ".wanted"); name = $2; print substr($0, 5) >"index"; next }
     /^> / { print substr($0, 3) >(name ".wanted"); next }
     { print >name }' "$fixtures"/tables/*.txt
while read -r name status options; do
  # shellcheck disable=SC2086 # the options are several words
  exits "$status" check "$name" ${options:---rate l2=2 --rate h1=1}
  cat out err >both
  if [ -f "$name.wanted" ]; then
    while IFS= read -r text; do has both "$text"; done <"$name.wanted"
  else
    slopes=$(grep -o 'slope [-0-9.]*' out | sort -u | tr '\n' ' ')
    [ "$slopes" = "slope 1.000 slope 2.000 " ] || fail "$name has the slopes: $slopes"
  fi
  # Every --columns that a refusal offers must lead to a verdict.
  while read -r columns; do
    "$nvfem" check "$name" --rate l2=-9 --columns "$columns" >out 2>err || [ $? = 1 ] ||
      fail "$name: --columns '$columns' is refused"
  done < <(grep -v 'are now' both | grep -o -- "--columns '[^']*'" | cut -d"'" -f2)
done <index
[ "$(wc -l <index)" -gt 80 ] || fail "the tables were not all found"

# The files of the first release are read as they were.
exits 0 check "$fixtures/released/test1.csv"
has out "test1, nvfem, P2, l2_error: slope 2.996, needs at least 2.90"
has out "the mesh size is 'cells'^(-1/2)"
[ "$(grep -c ^note out)" = 2 ] || fail "more than two notes on one of our own files"
exits 0 check "$fixtures/released/test3.csv"
exits 0 check "$fixtures/released/nonlinear.csv"
has out "P2, h1_error: slope 1.835, needs at least 1.90; the order is still rising (1.69, then 1.98)"
exits 0 check "$fixtures/released/levels.csv"
[ "$(grep -c ^pass out)" = 12 ] || fail "not three norms of two degrees of two problems"
