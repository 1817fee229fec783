#!/bin/bash
# The Makefile on machines that are unlike this one.
source tests/api/built.bash
source tests/end_to_end/common.bash
unset MAKEFLAGS
mkdir bin
export PATH=$work/bin:$PATH

# script NAME TEXT: puts a command in front of the machine's own.
script() { printf '#!/bin/sh\n%s\n' "$2" >"bin/$1" && chmod +x "bin/$1"; }
run_make() { make -s -C "$root" BUILD="$work/build" CC="$cc" "$@" >out 2>err; }

# apt has installed nothing, and GSL is where only pkg-config knows.
script dpkg-query 'exit 1'
printf 'Name: GSL\nDescription: GSL\nVersion: 2\nCflags: -I/own/include %s\nLibs: -L/own/lib %s -lgslcblas\n' \
  "$(pkg-config --cflags gsl)" "$(pkg-config --libs gsl)" >gsl.pc
PKG_CONFIG_PATH=$work:${PKG_CONFIG_PATH:-} run_make "$work/build/flags" || fail "libraries from elsewhere are refused"
for flag in "-isystem /own/include" -L/own/lib -Wl,-rpath,/own/lib; do has build/flags "$flag"; done
! grep -q gslcblas build/flags || fail "GSL's BLAS comes before OpenBLAS"

# What is missing is named, before anything is compiled.
! run_make LDLIBS=-lnowhere || fail "a missing library is not noticed"
has err -lnowhere
! run_make CPPFLAGS=-nostdinc PKG_CONFIG=false || fail "missing headers are not noticed"
has err "needs GSL"
! run_make OPENMP= || fail "a compiler without OpenMP is not noticed"
has err "with OpenMP"
[ ! -e build/obj ] || fail "something was compiled"

# All cores are used unless -j is given, and several goals are made in turn.
script nproc 'echo 5'
cat >goals.mk <<END
jobs: ; @echo "\$(filter -j%,\$(MAKEFLAGS)) jobs"
slow: ; @sleep 0.2; touch $work/done
next: ; @test -e $work/done
END
export MAKEFILES=$work/goals.mk
if [ "$(printf '4.3\n%s\n' "$(make --version | sed -n '1s/.* //p')" | sort -V | head -n 1)" = 4.3 ]; then
  run_make jobs; has out "-j5 jobs"
fi
run_make -j3 jobs; has out "-j3 jobs"
MAKEFLAGS=-j3 run_make jobs; has out "-j3 jobs"
run_make -j1 slow next jobs
! grep -q -e -j5 out || fail "-j1 is ignored"
rm done
run_make slow next || fail "a goal has begun before the one before it has ended"
unset MAKEFILES

# A linker without GNU's options, and no objcopy.
script other-cc "case \"\$*\" in *-soname* | *version-script* | *force-group*) exit 1 ;; esac; exec $cc \"\$@\""
cp -a "$build/obj" build
run_make -o "$work/build/flags" CC=other-cc OBJCOPY=false "$work/build/libnvfem.so" || fail "no shared library"
run_make -o "$work/build/flags" CC=other-cc OBJCOPY=false "$work/build/libnvfem.a" || fail "no archive"
has out "cannot hide the engine's names"
read -ra libraries < <(grep -oE -e ' -(l|L|Wl,)[^ ]*' "$build/flags" | xargs)
for library in build/libnvfem.{so,a}; do
  compile -fopenmp -I"$root/src" "$root/tests/api/dependencies.c" "$work/$library" "${libraries[@]}" -o program
  ./program || fail "$library does not work"
done
