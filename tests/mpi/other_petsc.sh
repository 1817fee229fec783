#!/usr/bin/env bash
# Builds with a PETSc under PETSC_DIR that lacks hypre and MUMPS. It is the installed one, behind a
# header that denies having them.
source tests/api/built.bash
source tests/mpi/common.bash
touch out err
petsc=$work/petsc/arch
mkdir -p "$petsc/include" "$petsc/lib/pkgconfig" build
cp -a "$build"/{obj,flags} build

# configured LINE...: makes nvfem-mpi with these lines at the end of petscconf.h.
configured() {
  printf '%s\n' '#include_next <petscconf.h>' "$@" >"$petsc/include/petscconf.h"
  make -s -C "$root" mpi BUILD="$work/build" PETSC_DIR="$work/petsc" PETSC_ARCH=arch >out 2>err
}

! configured || fail "the system's PETSc has taken the place of a missing one"
has err "$petsc/lib/pkgconfig/PETSc.pc"

# The program cannot start without a run path to this empty library.
echo 'int unused;' | $cc -shared -x c - -o "$petsc/lib/libelsewhere.so"
cat >"$petsc/lib/pkgconfig/PETSc.pc" <<END
Name: PETSc
Description: PETSc without its external packages
Version: 3
Cflags: -I$petsc/include $(grep -oE -e '-isystem [^ ]+' "$build/petsc-flags" | sed 's/-isystem /-I/' | xargs)
Libs: -L$petsc/lib -Wl,--no-as-needed -lelsewhere $(sed -E 's/-isystem [^ ]+//g' "$build/petsc-flags")
END
! configured '#define PETSC_USE_COMPLEX 1' || fail "complex scalars are accepted"
has err "has complex scalars"
configured '#undef PETSC_HAVE_HYPRE' '#undef PETSC_HAVE_MUMPS' || fail "it does not build"

parallel=$work/build/nvfem-mpi
agrees 2 converge test1 --levels 2
agrees 3 solve cube --degree 2
on 2 0 solve test1 --degree 2 -pc_view
has out "type: gamg"
on 2 2 solve "$cases/linear/drift.nvf"
says "without MUMPS"
on 1 0 solve "$cases/linear/drift.nvf" -lu_pc_factor_mat_solver_type petsc
