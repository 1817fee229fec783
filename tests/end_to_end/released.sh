#!/bin/bash
# A program that was compiled with the released header runs on today's shared library.
source tests/api/built.bash
source tests/end_to_end/common.bash
released=$root/tests/api/released
touch out err

bash "$root/tests/api/layout.sh" "$released/nvfem.h" >released.layout
bash "$root/tests/api/layout.sh" "$root/src/nvfem.h" >today.layout
has released.layout "nvfem_options theta"
! grep -vxFf today.layout released.layout >out || fail "these released fields or constants have changed"
# A later field could fall into padding at the end, which a program of today may leave unset.
for struct in nvfem_options nvfem_form; do
  grep "^$struct " today.layout | awk 'END { exit ($3 + $4) % 8 != 0 }' || fail "$struct ends with padding"
done

for header in "$released" "$root/src"; do
  compile -I"$header" "$released/program.c" "$build/libnvfem.so.2" -Wl,-rpath,"$build" -o program
  ./program >"${header##*/}.printed" 2>err || fail "the program fails with the header in $header"
done
has released.printed "warning stopped"
diff released.printed src.printed >out || fail "the released header gives other results than today's"
