# PSL(3, 317) on the 100,807 points of its projective plane, from two bare generators.
# GAP alone takes over a minute for its order.

if LoadPackage("Schreier", false) <> true then
  ErrorNoReturn("the Schreier package did not load");
fi;

p := 317;;
inverses := List([1 .. p - 1], x -> 1 / x mod p);;
plane := Concatenation([[0, 0, 1]], List([0 .. p - 1], z -> [0, 1, z]),
                       ListX([0 .. p - 1], [0 .. p - 1], {y, z} -> [1, y, z]));;

# The position in `plane` of the point that the vector <v> spans.
PointOf := function(v)
  v := v * inverses[First(v, x -> x <> 0)] mod p;
  if v[1] = 1 then
    return p + 2 + v[2] * p + v[3];
  elif v[2] = 1 then
    return 2 + v[3];
  fi;
  return 1;
end;;

PermOf := matrix -> PermList(List(plane, v -> PointOf(v * matrix mod p)));;
a := PermOf([[1, 1, 0], [0, 1, 0], [0, 0, 1]]);;
b := PermOf([[0, 1, 0], [0, 0, 1], [1, 0, 0]]);;
G := Group(a, b);;
Print("G = Group(a, b) is PSL(3, ", p, ") on ", Length(plane), " points.\n\n");

Show := function(question, answer)
  local start, value;
  start := NanosecondsSinceEpoch();
  value := answer();
  Print(String(question, -22), String(value, -24),
        String(QuoInt(NanosecondsSinceEpoch() - start, 10 ^ 6), 6), " ms\n");
end;;

Show("Size(G)", {} -> Size(G));
Show("IsPrimitive(G)", {} -> IsPrimitive(G));
Show("a * b in G", {} -> a * b in G);
Show("a * b * (1,2) in G", {} -> a * b * (1,2) in G);
Print("\nThe daemon answered ", SchreierStatus().forwarded, " calls, with proof.\n");
QuitGap(SchreierStatus().forwarded = 4);
