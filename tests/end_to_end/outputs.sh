#!/bin/bash
# No output is lost, cut off, left behind or made unreadable.
source tests/end_to_end/common.bash
printf 'h,error\n1,1\n0.5,0.25\n0.25,0.0625\n' >mine.csv

# On a full disk, every writer fails and leaves the old files. The first number is the limit in KiB.
while read -r limit arguments; do
  rm -rf kept before && mkdir kept
  # shellcheck disable=SC2086 # the arguments are several words
  exits 0 $arguments
  find kept -type f -exec sh -c 'echo old >"$1"' - {} \;
  cp -r kept before
  # shellcheck disable=SC2086
  (trap '' XFSZ && ulimit -f "$limit" && "$nvfem" $arguments 2>&1 || echo "status $?") | cat >out
  has out "File too large" && has out "status 1"
  diff -r before kept >out || fail "a full disk changed the outputs of $arguments"
done <<END
12 converge test1 --n 4 --plot kept/p.png --csv kept/u.csv
4 converge test1 --n 4 --plot kept/p.svg
4 converge test1 --n 4 --plot kept/p.pdf
0 converge test1 --n 4 --csv kept/u.csv
12 solve test1 --vtu kept/u.vtu
12 solve test1 --n 2 --plot kept/p.png
12 adapt test1 --n 2 --levels 2 --plot-mesh kept/m.png
12 compare line --levels 2 --method nvfem --out kept
0 check mine.csv --rate 2 --junit kept/r.xml
12 export test1 --n 2 --levels 4 --out kept
END

# A signal removes the temporary files. This gnuplot sends it while they are open.
mkdir tools stopped
for signal in INT TERM HUP; do
  printf '#!/bin/sh\n! grep -aq "^plot" || kill -%s $PPID\n' $signal >tools/gnuplot
  chmod +x tools/gnuplot
  status=0
  PATH=$work/tools:$PATH env --default-signal "$nvfem" solve test1 --vtu stopped/u.vtu --plot stopped/u.png >out 2>err &
  wait $! 2>/dev/null || status=$?
  [ $status = $((128 + $(kill -l $signal))) ] || fail "$signal gives the status $status"
  [ -z "$(ls stopped)" ] || fail "$signal leaves $(ls stopped)"
done

for mode in 600 664; do
  touch private.csv && chmod $mode private.csv
  exits 0 solve line --csv private.csv
  [ "$(stat -c %a private.csv)" = $mode ] || fail "the mode $mode is not kept"
done

# An export leaves nothing of an earlier one, and all that is the user's.
exits 0 export cube --n 1 --levels 3 --out old
exits 0 export pucci --n 2 --levels 1 --out new
for folder in old new; do
  mkdir -p $folder/level2 $folder/level7
  touch $folder/level0/mine.mtx $folder/level2/notes $folder/level7/mesh.msh
done
refused "is an input" export cube --mesh old/level1/mesh.msh --levels 1 --out old
exits 0 export pucci --n 2 --levels 1 --out old && has err "of an earlier export"
diff -r old new >out || fail "the old export shows through"

# Text that XML does not allow.
printf 'method,h,error\na\xef\xbf\xbeb\x01,1,1\n,0.5,0.25\n,0.25,0.0625\n' >odd.csv
exits 0 check odd.csv --rate 2 --junit odd.xml && has odd.xml $'name="a\xef\xbf\xbdb , error"'
printf 'exact = sin(x + y)\n' >'a]]>b.nvf'
exits 0 solve 'a]]>b.nvf' --plot odd.svg && has odd.svg 'a]]&gt;b'

# A problem's own CSV is read back, whatever the problem is called.
for name in '=sum' total '-a' '@a' "'=a" '#1' '%a' 'a,"b"' 'Monge–Ampère ' $'caf\xe9'; do
  cp 'a]]>b.nvf' "./$name.nvf"
  exits 0 converge "./$name.nvf" --n 4 --levels 3 --csv named.csv
  exits 0 compare "./$name.nvf" --with named.csv --method nvfem --degree 1 --n 2 --levels 2
  has err "the L2 error is 'l2_error'"
done
exits 0 compare "./$name.nvf" --with named.csv --method nvfem --degree 1 --n 4 --levels 3 --out both
exits 0 check both/levels.csv --rate l2=1 && has out "nvfem (outside), P1"
