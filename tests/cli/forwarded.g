# What a new user types, with no preference set. The group is PSL(2, p) on the projective line,
# with x as point x + 1 and infinity last.
LoadPackage("Schreier", false);;
p := 10007;;
shift := PermList(Concatenation([2 .. p], [1]));;
flip := PermList(Concatenation([p + 1], List([1 .. p - 1], x -> (-1 / x) mod p + 1), [1]));;
Print(Size(Group(shift, flip)));
if SchreierStatus().forwarded > 0 then
  Print(" forwarded\n");
fi;
QuitGap(true);
