#!/bin/bash
# What a mesh has and a problem cannot use is not passed over in silence.
files=$PWD/tests/io/files
source tests/end_to_end/common.bash
printf 'f = 1\n' >plain.nvf

# Four triangles round the centre of a square, and a line that is joined to none of them.
cat >square.msh <<'END'
$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
1 1 "wire"
1 2 "lost"
2 3 "plate"
$EndPhysicalNames
$Nodes
5
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 0.5 0.5 0
$EndNodes
$Elements
6
1 1 2 1 1 1 5
2 1 2 1 1 2 4
3 2 2 3 1 1 2 5
4 2 2 3 1 2 3 5
5 2 2 3 1 3 4 5
6 2 2 3 1 4 1 5
$EndElements
END
exits 0 solve plain.nvf --mesh square.msh --strict
exits 0 solve plain.nvf --mesh square.msh --set 'g=group(wire)' --probe 0.5,0.5 --csv -
near probe1 1 0
has err "1 of its 2 elements are not joined to the cells"
refused "no element is tagged with it" solve plain.nvf --mesh square.msh --set 'g=group(lost)'
refused "no element of this group is a facet of a cell" solve plain.nvf --mesh "$files/loose-arc.msh" \
  --set 'g=group(arc)'

# Partitions, in MSH 4 and in MSH 2.
exits 1 solve plain.nvf --mesh "$files/piece_1.msh" --strict && has err "only partition 1 of 2"
exits 0 solve plain.nvf --mesh "$files/plate-parts41.msh" --strict
sed 's/^\([3-6] 2\) 2 3 1/\1 4 3 1 1 2/' square.msh >piece.msh
exits 1 solve plain.nvf --mesh piece.msh --strict && has err "only partition 2 of several"
sed 's/^6 2 4 3 1 1 2/6 2 4 3 1 1 1/' piece.msh >whole.msh
exits 0 solve plain.nvf --mesh whole.msh --strict

printf '$Periodic\n1\n1 2 4\n2\n2 1\n3 4\n$EndPeriodic\n' | cat square.msh - >periodic.msh
exits 1 solve plain.nvf --mesh periodic.msh --strict && has err '$Periodic is ignored'

# The inner circle has the radius 1/2.
exits 0 solve annulus --set 'shape=(x^2 + y^2 - 1)*(x^2 + y^2 - 0.5)'
has err "the shape has curved 26 of the 39 boundary facets; the other 13 stay straight"
exits 0 solve annulus
! grep -q straight err || fail "a shape that curves all of the boundary gets a notice"

# An exported mesh keeps the groups on which g holds.
printf 'g = group(seam) + 2*group(pin)\n' >held.nvf
exits 0 export held.nvf --mesh "$files/plate-text41.msh" --levels 2 --out held
exits 0 solve held.nvf --mesh "$files/plate-text41.msh" --refine 1 --csv -
expected=$(last u_norm)
exits 0 solve held.nvf --mesh held/level1/mesh.msh --csv -
near u_norm "$expected" 1e-6
near u_max 2 0
