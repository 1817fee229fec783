#!/bin/sh
# usage: run.sh PROGRAMS OUTPUT. Prints a CSV row for each case: its best run in REPEATS rounds. A round
# takes every case, so that a slow spell of the machine does not fall on one alone. It runs each twice,
# since on a virtual machine the first run also pays the host for its memory.
set -eu
repeats=${REPEATS:-2} programs=$1 out=$2 here=$(dirname "$0") python=${PYTHON:-/usr/bin/python3}

ours() { # case threads problem degree n-or-mesh
  name=$1 threads=$2
  shift 2
  echo "  $name" >&2
  for _ in 1 2; do
    row=$(OMP_NUM_THREADS=$threads "$programs/measure" "$@")
    echo "$name,$threads,$row"
  done
}

peer() { # case kind degree n
  name=$1
  shift
  echo "  $name" >&2
  for _ in 1 2; do
    row=$(OMP_NUM_THREADS=1 "$python" "$here/fenics_peer.py" "$@")
    echo "$name,1,$(echo "$row" | tail -n 1),,,,,,"
  done
}

unstructured() { # case problem dim size
  mesh=$out/box$3-$4.msh
  if [ ! -f "$mesh" ]; then
    gmsh "-$3" -bin -format msh41 -setnumber dim "$3" -setnumber size "$4" "$here/box.geo" \
      -o "$mesh.tmp" >/dev/null
    mv "$mesh.tmp" "$mesh"
  fi
  ours "$1" 2 "$2" 1 "$mesh"
}

round() {
  for n in 4096 2048 1024; do ours "test1-p1-$n" 2 test1 1 "$n"; done
  ours test1-p1-1024-serial 1 test1 1 1024
  ours test1-p1-1023 2 test1 1 1023
  ours test2-p1-1024 2 test2 1 1024
  ours test3-p1-1024 2 test3 1 1024
  for n in 512 256; do ours "test1-p1-$n" 2 test1 1 "$n"; done
  ours test1-p2-256 2 test1 2 256
  ours cube-p2-32 2 cube 2 32
  ours monge-ampere-p2-256 2 monge-ampere 2 256
  for hard in jump rotation; do
    ours $hard-p1-256 2 "$here/$hard.nvf" 1 256
    ours $hard-p2-128 2 "$here/$hard.nvf" 2 128
  done
  if command -v gmsh >/dev/null; then
    unstructured gmsh-2d test1 2 0.00304
    unstructured gmsh-3d cube 3 0.03
  else
    echo "gmsh is not installed, so the unstructured meshes are not timed" >&2
  fi
  if "$python" -c 'import dolfin' 2>/dev/null; then
    peer fenics-poisson-p1-1024 poisson 1 1024
    peer fenics-mumps-p1-512 mumps 1 512
    peer fenics-mumps-p2-256 mumps 2 256
  else
    echo "FEniCS (python3-dolfin) is not installed, so the peers are not timed" >&2
  fi
}

for _ in $(seq "$repeats"); do round; done >"$out/rounds.csv"
echo case,threads,dofs,l2_error,iterations,seconds,mesh,space,assembly,solver,errors,bytes_per_dof
LC_ALL=C sort -t, -k6,6g "$out/rounds.csv" | awk -F, '!seen[$1]++' | LC_ALL=C sort -V
