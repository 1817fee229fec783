#!/bin/sh
# usage: pkgconfig.sh PREFIX LIBDIR VERSION OPENMP_RUNTIME DEPENDENCIES. Prints nvfem.pc.
# Programs may call OpenMP and the dependencies themselves, so those are not private.
set -eu

escaped() { printf '%s\n' "$1" | sed 's/[ "#'\'']/\\&/g'; }

# A program finds the shared library by its run path, so it needs no LD_LIBRARY_PATH. A run path
# must be absolute and free of commas and colons; otherwise the program gets the archive.
libraries='-L${libdir} -Wl,-rpath,${libdir} -lnvfem'
case $2 in
*[,:]* | [!/]*) libraries="\${libdir}/libnvfem.a $4" ;;
esac

# A libdir within the prefix moves with it.
case $2 in
"$1"/*) libdir="\${prefix}$(escaped "${2#"$1"}")" ;;
*) libdir=$(escaped "$2") ;;
esac

cat <<END
prefix=$(escaped "$1")
libdir=$libdir
includedir=\${prefix}/include

Name: nvfem
Description: Finite elements for elliptic equations in nondivergence form
Version: $3
Cflags: -I\${includedir}
Libs: $libraries $5
Libs.private: $4
END
