# For the tests that install the build, or compile a program to go with it. Source it at the top of
# the repository.
root=$PWD
build=$(realpath "${BUILD:-build}")
cc=$(sed 's/ -std=.*//' "$build/flags")

# Runs make on the build as it is, whatever flags that was made with.
make_built() {
  MAKEFLAGS='' command make -s -C "$root" -o "$build/nvfem" -o "$build/nvfem.1" -o "$build/libnvfem.a" \
    -o "$build/libnvfem.so" CC="$cc" BUILD="$build" "$@"
}

# Runs the compiler of the build, with its sanitizers and its folders of headers.
compile() {
  # shellcheck disable=SC2046,SC2086
  $cc -std=c11 -Wall -Wextra -Werror $(grep -oE -e '(-f(no-)?sanitize|-isystem |-I/)[^ ]*' "$build/flags") "$@"
}
