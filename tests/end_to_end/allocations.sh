#!/bin/bash
# Each allocation of some small runs fails in turn.
source tests/end_to_end/common.bash
OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "${nvfem%/*}/fail-allocations" "$cases"
