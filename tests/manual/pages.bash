# Runs the commands of some pages as a reader would paste them, and checks the output that the pages
# show. Each block marked sh or python is run, and a block marked text after it is its output.
source tests/api/built.bash
source tests/end_to_end/common.bash

# `make install` takes the build as it is. Other goals are slow, and .ci/run has made them already, so
# make only plans them.
make() {
  if [ "$1" = install ]; then
    make_built "$@"
    return
  fi
  command make -n -C "$root" "$@" >/dev/null
  for goal; do
    grep -qE "^[^#]*make .*\<$goal\>" "$root/.ci/run" || { echo "CI does not make $goal" >&2 && return 1; }
  done
}
export -f make make_built
export root nvfem build cc MAKEFLAGS=

# Runs a page in one shell, in a folder that stands for the top of the repository.
run_page() {
  local folder=$work/${1##*/}
  mkdir -p "$folder/top/build"
  cp -r "$examples" "$folder/top"
  ln -s "$nvfem" "$folder/top/build"
  awk -v folder="$folder" '
    /^```sh$/ { block++; file = folder "/script"; print "{" >file; next }
    /^```python$/ { block++; file = folder "/" block ".py"
                    printf "\"$PYTHON\" %s >%s/%d.printed 2>&1\n", file, folder, block >(folder "/script"); next }
    /^```text$/ { file = folder "/" block ".shown"; next }
    /^```$/ { if (file ~ /script$/) printf "} >%s/%d.printed 2>&1\n", folder, block >file; file = ""; next }
    /^```/ { print FILENAME ": a block is marked neither sh, python nor text"; exit 1 }
    file { print >file }' "$root/$1" >out 2>err || fail "$1 cannot be read"
  if ! (cd "$folder/top" && HOME=$folder bash -e "$folder/script") >out 2>err; then
    tail "$folder"/*.printed >>out
    fail "a command of $1 fails"
  fi
  for shown in "$folder"/*.shown; do
    awk -f "$root/tests/manual/shows.awk" "$shown" "${shown%.shown}.printed" >out ||
      fail "$1 shows other output than its commands print"
  done
}
run_page README.md
run_page docs/tutorial.md
run_page docs/python.md
grep -q IEND python.md/top/sweep.png || fail "docs/python.md draws no picture"

# The goals that any page names exist.
cd "$root"
goals=$(grep -ohE '`make [a-z -]+`' README.md docs/*.md | tr -d '`' | tr ' ' '\n' | grep -vE '^(make|-.*)$' | sort -u)
known=$(command make -pq FORCE 2>/dev/null | grep -oE '^[a-z-]+:' | tr -d : || true)
cd "$work"
! grep -vxF "$known" <<<"$goals" >out || fail "the manual names goals that make does not know"

# Every link leads to a file, and to a heading in it if it names one.
for page in "$root"/README.md "$root"/docs/*.md; do
  while IFS='#' read -r file anchor; do
    target=${file:+${page%/*}/$file}
    [ -e "${target:=$page}" ] || fail "$page links to the missing $file"
    [ -z "$anchor" ] || sed -n 's/^#\+ //p' "$target" | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9_\n-' | grep -xF "$anchor" >out ||
      fail "$page links to the missing heading $file#$anchor"
  done < <(grep -oE '\]\([^): ]+\)' "$page" | sed 's/^](//; s/)$//')
done
