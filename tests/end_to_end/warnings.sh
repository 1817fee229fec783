#!/bin/bash
# Accuracy, warnings and what is said of a solution, as a user of the command meets them.
source tests/end_to_end/common.bash

# warns CODE ARGUMENT...: the warning is on standard error and in the CSV, and --strict fails on it.
warns() {
  exits 0 "${@:2}" --csv -
  grep -q "^warning: .*\[$1\]$" err || fail "no warning $1 on standard error"
  [[ " $(last warnings) " == *" $1 "* ]] || fail "no warning $1 in the CSV"
  exits 1 "${@:2}" --strict
}

# The errors of the exact discrete solutions, to 0.1 %.
for K in 0 300; do
  exits 0 solve "$cases/linear/offset.nvf" --degree 2 --n 512 --set K=$K --strict --csv -
  near l2_error 1.599e-9 1.6e-12
done
exits 0 solve "$cases/linear/offset.nvf" --n 32 --set K=1e8 --strict --csv -
near l2_error 7.899e-4 8e-7
exits 0 converge "$cases/linear/layer.nvf" --strict --csv -
near h1_error 2.0036e-2 2e-5
exits 0 converge "$cases/linear/layer.nvf" --degree 2 --levels 3 --strict --csv -
near h1_error 3.7837e-4 4e-7
exits 0 solve "$cases/linear/vanishing.nvf" --strict

warns drift solve "$cases/linear/drift.nvf" && has err "Peclet number"
warns singular solve "$cases/linear/resonance.nvf" --degree 4
warns exact-f converge "$cases/linear/wrong-sign.nvf" --degree 2 --n 4 && has err "opposite sign"
[ "$(grep -c ^warning: err)" = 1 ] || fail "one warning is printed for each level"
warns exact-g converge "$cases/linear/disc.nvf" --degree 2
warns rounding converge test1 --set "exact=x - y"
warns iteration solve test1 --degree 2 --n 64 --rtol 1e-2
for mesh in touching overlap; do
  warns mesh solve "$cases/meshes/torsion.nvf" --mesh "$cases/meshes/$mesh.msh"
  has err BooleanFragments
done
warns exact-f compare "$cases/linear/wrong-sign.nvf" --method nvfem --degree 1 --levels 2
! grep -q H2 out || fail "a comparison of P1 has an H2 column"
exits 1 export "$cases/meshes/torsion.nvf" --mesh "$cases/meshes/overlap.msh" --out overlap --strict
for example in "$examples"/*.nvf; do exits 0 converge "$example" --strict; done

# Control of the iteration
exits 0 solve test1 --n 32 --verbose && has err "GMRES step 1"
exits 1 solve test1 --n 32 --max-steps 2 --csv limited.csv && has err "limit of 2 steps"
[ ! -e limited.csv ] || fail "an unconverged solve wrote a result"
refused "above 0 and below 1" solve test1 --rtol 0
refused "whole number" solve test1 --max-steps 0

# With no exact solution there is still something to read. The torsion function of the square has
# the value 0.29468541 at its centre, by its Fourier series.
exits 0 solve "$cases/meshes/torsion.nvf" --degree 3 --probe 0,0 --probe=-1,0.5
has out "u(-1,0.5)" && has out "u ranges from 0 to 0.294685" && has out "L2 norm"
! grep -q 'EOC\|change\| - ' out || fail "the table has an empty column"
exits 0 converge "$cases/meshes/torsion.nvf" --degree 3 --levels 2 --probe 0,0 --probe 1,1 --csv -
near probe1 0.29468541 1e-7
near probe2 0 0
near u_max 0.29468541 1e-7
exits 0 converge test1 --h2-error
! grep -q H2 out || fail "P1 has an H2 column"
refused "outside the mesh" solve "$examples/disc.nvf" --probe 0.9,0.9
refused "has 1 coordinate" solve test1 --probe 0.5
refused "one to three numbers" solve test1 --probe 0.5,y

# An export does not replace its own input, under any name.
exits 0 export test1 --n 2 --levels 2 --out kept
cp -r kept before
ln -s kept/level1/mesh.msh link.msh
refused "is an input" export test1 --mesh kept/level0/mesh.msh --out kept
refused "is an input" export test1 --mesh link.msh --out ./kept/
diff -r before kept >out || fail "a refused export changed its folder"
