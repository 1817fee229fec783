#!/bin/bash
# compare, check and export, as the author of another method meets them.
source tests/end_to_end/common.bash

# The catalogue has its stated rates, but for the losses that docs/catalogue.md lists.
exits 0 compare hoelder continuous near-degenerate singular --method nvfem --n 16 --levels 3 --out plane
exits 0 check plane/levels.csv
[ "$(grep -c ^pass out)" = 24 ] || fail "not three norms of two degrees of four problems"
has plane/singular.png IEND
exits 0 compare non-cordes --method nvfem --n 2 --levels 3 --degree 2 --csv -
near h2_eoc 1 0.1
near cordes -0.588 0.001
exits 0 compare degenerate --method nvfem --degree 1 --levels 3 --csv -
has out "l2 EOC below 1.83"
near h1_eoc 0.833 0.1

# The facet terms, too, are the same at any number of threads.
for threads in 1 3; do
  OMP_NUM_THREADS=$threads exits 0 solve hoelder --method c0ip --degree 2 --n 48 --h2-error \
    --csv $threads.csv --vtu $threads.vtu
done
cmp 1.csv 3.csv && cmp 1.vtu 3.vtu || fail "the threads change c0ip"

# So are the incomplete factors, the correction for a jump, and a mesh with no regular pattern.
for arguments in "--n 64 --degree 2" "--mesh $cases/linear/disc.msh --refine 3"; do
  for threads in 1 3; do
    OMP_NUM_THREADS=$threads exits 0 solve test1 $arguments --set 'a22=if(y > x^3, 1000, 1)' --vtu $threads.vtu
  done
  cmp 1.vtu 3.vtu || fail "the threads change the solve of a jump"
done

# A method that does not apply, or fails, says why, and the others go on.
exits 0 compare sign-jump --levels 2 --degree 2
has out "not applicable: sign-jump: fem needs div A"
grep -q '^sign-jump  *c0ip' out || fail "c0ip did not run"
printf 'operator = exp(uxx + uyy)\nf = -1\ninitial = 0\n' >unsolvable.nvf
exits 0 compare unsolvable.nvf line --method nvfem --n 4 --csv -
has out "failed: unsolvable.nvf: Newton's method did not converge"
exits 1 compare unsolvable.nvf --n 4
refused "degree 2" compare line --method c0ip --degree 1
refused "unknown method" compare line --method nvfem,none
refused "unknown norm" compare line --norm h3

# Outside results: overlaid, and checked.
name="Ann's \"2nd\" <x_1> & \`y\`"
printf 'My run\r\n\r\nL2 error;h;Time (s)\r\n0,25;0,5;1\r\n0,0625;0,25;4\r\n0,015625;0,125;16\r\n' >"$name.csv"
exits 0 compare line --degree 2 --with "$name.csv" --target 0.125 --csv - --plot both.svg
near l2_eoc 2 0
near seconds_to_target 2 1e-3
has out "l2 EOC below 3"
has both.svg "\"2nd\" &lt;x_1> &amp; \`y\`, P2"
refused "name the one problem" compare line test1 --with "$name.csv"
refused "not among the problems" compare line --with plane/levels.csv
refused "is an input" compare --with plane/levels.csv --out plane
refused "is an input" compare line --with "$name.csv" --csv "$name.csv"

exits 0 check "$name.csv" --rate 2
exits 0 check "$name.csv" --problem test1 && has out "degree 1 is assumed"
exits 1 check "$name.csv" --problem test1 --degree 2 --junit report.xml
has report.xml 'tests="1" failures="1"'
has report.xml "&#34;2nd&#34; &#60;x_1&#62; &#38;"
exits 0 check "$name.csv" --problem singular --set alpha=1 --degree 2
exits 1 check "$name.csv" --rate l2=2.2
exits 0 check "$name.csv" --rate 2.2 --tolerance 0.25
refused "--rate, or a problem" check "$name.csv"
refused "--rate takes a number" check "$name.csv" --rate l2=two
printf '8,1\n64,0.25\n512,0.0625\n' >bare.csv
exits 0 check bare.csv --columns dofs,error --dim 3 --rate 2
refused "choose with --dim 2 or --dim 3" check bare.csv --columns dofs,error --rate 2
exits 1 check bare.csv --columns dofs,error --rate 3 && has out "2 dimensions are assumed"
exits 0 converge test1 --csv ours.csv
exits 0 check ours.csv

# On a mesh from a file too, converge and compare give one order, and check takes the same sizes.
exits 0 converge "$examples/l-shape.nvf" --levels 4 --csv -
order=$(last l2_eoc)
exits 0 compare "$examples/l-shape.nvf" --levels 4 --degree 1 --method nvfem --csv - --out shape
near l2_eoc "$order" 0.006
exits 0 check shape/levels.csv --rate l2=1 && has out "the mesh size is 'cells'^(-1/2)"

# An outside table with neither h nor dofs is drawn, and what was read from it can be read again.
printf 'N L2 error\n4 0.064\n8 0.016\n16 0.004\n' >sides.txt
exits 0 compare line --degree 1 --method nvfem --with sides.txt --out sides
has err "sides: the mesh size is 1/'N'"
exits 0 check sides/levels.csv && has out "sides, P1, l2_error: slope 2.000"

# An exported mesh gives the errors of the box that it came from.
for problem in test1 cube; do
  exits 0 export $problem --n 2 --levels 2 --out $problem
  exits 0 solve $problem --set a22=1 --set exact=x^4*y --quadrature 30 --n 4 --csv -
  expected=$(last h1_error)
  exits 0 solve $problem --set a22=1 --set exact=x^4*y --quadrature 30 --mesh $problem/level1/mesh.msh --csv -
  near h1_error "$expected" 1e-3
done

# It keeps the groups that a problem uses, also those that overlap.
printf 'a11 = 1 + group(steel) + group(plate)\nnatural = group(walls)\nf = 1\ng = group(3)\n' >plate.nvf
plate=$cases/../io/files/plate-text41.msh
exits 0 export plate.nvf --mesh "$plate" --levels 2 --out plate
exits 0 solve plate.nvf --mesh "$plate" --refine 1 --solver lu --csv -
expected=$(last u_norm)
exits 0 solve plate.nvf --mesh plate/level1/mesh.msh --solver lu --csv -
near u_norm "$expected" 1e-6

# The exported matrices hold for a polynomial of the space: H = 6 x, and B H + L u = f.
exits 0 export line --set exact=x^3 --set b1=x --degree 3 --n 3 --levels 1 --out line
cd line/level0
awk 'FNR <= 2 { next }
     NF == 1 { v[FILENAME, FNR - 2] = $1; n = FNR - 2; next }
     { x = v["nodes.mtx", $2]; u = v["exact.mtx", $2] }
     FILENAME == "M.mtx" { hessian[$1] += $3 * 6 * x }
     FILENAME == "C11.mtx" { hessian[$1] -= $3 * u }
     FILENAME == "B11.mtx" { left[$1] += $3 * 6 * x }
     FILENAME == "L.mtx" { left[$1] += $3 * u }
     END { for (i = 1; i <= n; i++) gap += hessian[i]^2 + (left[i] - v["f.mtx", i])^2
           exit !(n == 10 && gap < 1e-24) }' nodes.mtx exact.mtx f.mtx M.mtx C11.mtx B11.mtx L.mtx ||
  fail "the matrices do not hold for x^3"
cd ../..
exits 0 export pucci --n 2 --out pucci && has err "no B, L or f"
refused "needs --out" export test1
refused "too large" export test1 --levels 20 --out huge
[ ! -e huge ] || fail "a refused export left files"
