# Installs the module under an awkward prefix, moves that, and uses it from another folder.
source tests/api/built.bash
source tests/end_to_end/common.bash
touch out err

make_built install DESTDIR="$work/stage" PREFIX="/my prefix" LIBDIR="/my prefix/lib64/nvfem" >out
has out "add /my prefix/lib/python3/site-packages to PYTHONPATH"
mv "stage/my prefix" moved
unset LD_LIBRARY_PATH
export PYTHONPATH=$work/moved/lib/python3/site-packages
NVFEM=$nvfem ROOT=$root "$PYTHON" -B -W ignore::UserWarning "$root/tests/python/test_module.py"

# The example, and the one of the last release on ctypes, give the errors of the command.
"$PYTHON" "$examples/sweep.py" >sweep.csv
"$PYTHON" "$root/tests/api/released/sweep.py" "$build/libnvfem.so.2" | cmp - sweep.csv
[ "$(wc -l <sweep.csv)" = 6 ] || fail "the sweep is not a header and five rows"
tail -n +2 sweep.csv | while IFS=, read -r steepness l2 h1; do
  exits 0 solve test2 --set "K=$steepness" --degree 2 --n 32 --csv -
  near l2_error "$l2" 0
  near h1_error "$h1" 0
done
