# Moves to a scratch folder, and defines the assertions on the command.
set -euo pipefail
nvfem=$(realpath "${BUILD:-build}/nvfem")
examples=$PWD/examples
cases=$PWD/tests/cases
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
  echo "$0, line ${BASH_LINENO[-2]}: $*" >&2
  cat out err >&2
  exit 1
}

# exits STATUS ARGUMENT...: runs the command, and leaves what it printed in `out` and `err`.
exits() {
  local status=0
  "$nvfem" "${@:2}" >out 2>err || status=$?
  [ "$status" = "$1" ] || fail "nvfem ${*:2}: status $status, not $1"
}

has() { grep -aqF -- "$2" "$1" || fail "no '$2' in $1"; }

# refused MESSAGE ARGUMENT...: status 2, with no level solved.
refused() {
  exits 2 "${@:2}"
  has err "$1"
  [ ! -s out ] || fail "a refusal printed results"
}

# The value of a column in the last row of the CSV in `out`.
last() {
  awk -F, -v name="$1" 'NR == 1 { for (k = 1; k <= NF; k++) if ($k == name) column = k }
                        END { if (column) print $column }' out
}

# near COLUMN VALUE TOLERANCE
near() {
  awk -v a="$(last "$1")" -v b="$2" -v t="$3" 'BEGIN { exit !(a ~ /^-?[0-9]/ && (a - b)^2 <= t^2) }' ||
    fail "$1 is '$(last "$1")', not $2"
}
