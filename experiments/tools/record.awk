# Keeps the columns of a result file that say which run a row is, and its errors and condition numbers.
BEGIN {
  FS = ","
  print "# Source: this code itself, by `make record`. These values show that a result has changed, and not"
  print "# that it is right: the independent values are in the folder above."
}

NR == 1 {
  for (k = 1; k <= NF; k++)
    kept[k] = $k ~ /^(problem|method|norm|dim|degree|quadrature|n|cells|dofs|h|kappa_.*|.*_error)$/
}

{
  row = ""
  for (k = 1; k <= NF; k++)
    if (kept[k])
      row = row "," $k
  print substr(row, 2)
}
