#!/bin/bash
# Problems with stated f and g, on which a solver can converge to the wrong answer.
source tests/end_to_end/common.bash
real=$cases/solver

# The branch of det(I + D2u), and the constant of a problem with no Dirichlet part.
exits 0 solve "$real/branch.nvf" --degree 2 --strict --csv -
near l2_error 3.449e-6 4e-9
exits 0 solve "$real/branch-neumann.nvf" --degree 2 --strict --csv -
near l2_error 0 1e-4 && near f_shift 0 1e-4
exits 0 solve "$real/ring.nvf" --degree 2 --n 40 --csv -
near f_shift -0.62832 2e-4 && has err "f + 0.628"

for name in "too large" "not elliptic" "out of memory: f is not finite at "; do
  cp "$real/root.nvf" "$name.nvf"
  exits 0 solve "$name.nvf" --degree 2 --n 6 --csv -
  near h1_error 0 1e-9
done

# Obstacles.
for degree in 1 2 3; do
  exits 0 converge "$real/barrier.nvf" --degree $degree --probe 1 --csv -
  near probe1 0.5 1e-8 && has err "[obstacle]"
done
exits 0 adapt "$real/tent.nvf" --degree 2 --norm h1 --max-dofs 500 --probe 0.5 --csv -
near probe1 0.5 1e-8
exits 0 converge "$real/digital.nvf" --degree 3 --probe 0.75 --strict --csv -
near probe1 0.5 1e-3
exits 0 solve "$real/obstacle-units.nvf" --degree 2 --estimate --csv -
estimate=$(last estimate)
exits 0 solve "$real/obstacle-units.nvf" --degree 2 --estimate --set D=1e-9 --csv -
near estimate "$estimate" 1e-5
exits 0 adapt "$real/signorini.nvf" --degree 2 --n 8 --max-dofs 2000 --probe 0.5,0 --strict --csv -
fixed_point=$(last probe1)
exits 0 adapt "$real/signorini.nvf" --degree 2 --n 8 --max-dofs 2000 --probe 0.5,0 --strict --csv - \
  --iteration newton
near probe1 "$fixed_point" 1e-6 && near probe1 0.35355 1e-3

# A first mesh that is too coarse, and a fixed point that stalls.
exits 0 converge "$real/cap.nvf" --degree 2 --probe 0,0 --csv -
near probe1 -0.72076 1e-4 && has err "[skipped]"
exits 0 solve test4 --n 8 --csv -
near l2_error 0.9406 1e-3 && has err "the fixed point stalled"

# Natural conditions.
for degree in 1 2; do
  exits 1 solve "$real/tandem.nvf" --degree $degree && has err "singular"
done
exits 0 adapt "$real/lost-flux.nvf" --degree 2 --norm h1 --max-dofs 1500 --probe 0 --csv -
near probe1 3.1201 2e-4 && has err "[degenerate]"
exits 0 converge "$real/heston.nvf" --degree 2 --levels 3 --probe 0,0.5 --strict --csv -
near probe1 1.207406 4e-6
exits 0 adapt "$real/heston.nvf" --degree 2 --max-dofs 8000 --strict --csv -
near estimate 0 0.5
exits 0 solve "$real/edge.nvf" --n 64 --probe 0,0.5 --strict --csv -
near probe1 0.76159 1e-4
exits 0 adapt "$real/windows.nvf" --degree 2 --norm h1 --target 0.2 --probe 0,0 --strict --csv -
near probe1 1.9401 2e-3
exits 0 solve "$real/windows.nvf" && has err "Dirichlet part of the boundary at (1, "

exits 2 solve "$real/hidden-jump.nvf" --method fem && has err "a11 jumps by 2 at (0)"
