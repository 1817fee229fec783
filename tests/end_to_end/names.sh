#!/bin/bash
# A user's file and a built-in problem with the same name.
source tests/end_to_end/common.bash
printf 'title = Mine\nexact = exp(x*y)\nl2_rate = 5\n' | tee smooth test1 disc.nvf >ball.nvf

# A file wins, but not against a name of the first release; and the clash is mentioned.
exits 0 solve smooth --n 2 --csv - && near u_max 2.718282 1e-6
has err "'smooth' is taken for the file ./smooth; for the built-in problem, name catalogue:smooth"
exits 0 solve test1 --n 2 --csv - && near u_min 0 1e-6
has err "'test1' is taken for the built-in problem; for your own, name ./test1"
exits 0 solve disc && has err "for your own, name ./disc.nvf"
for name in catalogue:smooth ./test1; do
  exits 0 solve $name --n 2 --strict
  [ ! -s err ] || fail "$name leaves no doubt"
done
mkdir neumann
exits 0 solve neumann --n 2
exits 0 list
! grep -q Mine out || fail "the list has a user's file"

# A table's problem is the user's file, beside the table or here.
mkdir runs
mv ball.nvf runs
for name in disc ball; do
  printf 'problem,degree,h,l2_error\n' >runs/$name.csv
  printf "$name,1,%s\n" 1,1 0.5,0.25 0.25,0.0625 >>runs/$name.csv
  exits 1 check runs/$name.csv && has out "needs at least 4.90" && has out "$name.nvf; for the built-in"
  exits 0 compare --with runs/$name.csv --method nvfem --degree 1 --n 2 --levels 2 --csv -
  has out "l2 EOC below 5" && has err "$name.nvf; for the built-in"
done
mv disc.nvf other.nvf
printf '\177ELF' >disc
exits 0 check runs/disc.csv && has out "'disc' is taken for the built-in problem; for your own, name its file"
exits 1 check runs/disc.csv --problem other.nvf && has out "takes the place of the built-in problem disc"
