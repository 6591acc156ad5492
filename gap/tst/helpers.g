# Shared by the test files.

SchreierTest := rec(source := RandomSource(IsMersenneTwister, 2));

SchreierTest.SetMinDegree := function(value)
  SetUserPreference("Schreier", "MinDegree", value);
end;

# The same group, knowing nothing but its generators.
SchreierTest.Bare := group -> GroupWithGenerators(GeneratorsOfGroup(group), ());

# The value of <call>() under the given preference.
SchreierTest.Under := function(minDegree, call)
  local before, value;
  before := UserPreference("Schreier", "MinDegree");
  SchreierTest.SetMinDegree(minDegree);
  value := call();
  SchreierTest.SetMinDegree(before);
  return value;
end;

SchreierTest.Alone := call -> SchreierTest.Under(infinity, call);

# [the value of <call>(), the number of calls that it forwarded]
SchreierTest.Counted := function(call)
  local before, value;
  before := SchreierStatus().forwarded;
  value := call();
  return [value, SchreierStatus().forwarded - before];
end;

SchreierTest.RandomPerm := degree ->
  SortingPerm(List([1 .. degree], i -> Random(SchreierTest.source, 0, 2 ^ 27)));

SchreierTest.Shuffled := list -> Permuted(list, SchreierTest.RandomPerm(Length(list)));

SchreierTest.RandomWord := function(group)
  return Product([1 .. Random(SchreierTest.source, 20, 41)],
                 i -> Random(SchreierTest.source, GeneratorsOfGroup(group)));
end;

# Whether the daemon answers for a disguised copy of <group> as GAP does for the original.
# The copy has fixed points, an identity and a repeated generator.
SchreierTest.AgreesOn := function(group)
  local degree, renaming, generators, elements, copy, ours;
  degree := Maximum(2, LargestMovedPoint(group));
  renaming := SchreierTest.RandomPerm(degree + Random(SchreierTest.source, 0, 3));
  generators := Concatenation(GeneratorsOfGroup(group), [()]);
  Add(generators, generators[1]);
  elements := List([1 .. 3], i -> SchreierTest.RandomWord(Group(generators)));
  Append(elements, [elements[1] * (1,2), elements[2] * (degree + 5, degree + 6), (), (1,2),
                    SchreierTest.RandomPerm(degree)]);
  copy := Group(OnTuples(generators, renaming));
  ours := SchreierTest.Under(0, {} -> SchreierTest.Counted({} ->
    [List(elements, perm -> perm ^ renaming in copy), Size(copy), IsPrimitive(copy)]));
  return (ours[2] = Length(elements) + 2 or IsTrivial(copy)) and ours[1] = SchreierTest.Alone(
    {} -> [List(elements, perm -> perm in group), Size(group), IsPrimitive(group)]);
end;

# [constructor, degree, number] for each transitive group to degree 12 and each primitive
# group to degree 100. Some installations of GAP have transitive groups to degree 7 only.
SchreierTest.Library := function()
  local entries, degree;
  LoadPackage("TransGrp", false);
  LoadPackage("PrimGrp", false);
  entries := [];
  for degree in [2 .. 100] do
    if degree <= 7 or degree <= 12 and ValueGlobal("TransitiveGroupsAvailable")(degree) then
      Append(entries, List([1 .. ValueGlobal("NrTransitiveGroups")(degree)],
                           number -> ["TransitiveGroup", degree, number]));
    fi;
    Append(entries, List([1 .. ValueGlobal("NrPrimitiveGroups")(degree)],
                         number -> ["PrimitiveGroup", degree, number]));
  od;
  return entries;
end;

SchreierTest.GroupOf := entry ->
  SchreierTest.Alone({} -> ValueGlobal(entry[1])(entry[2], entry[3]));

SchreierTest.Sample := {list, count} ->
  SchreierTest.Shuffled(list){[1 .. Minimum(count, Length(list))]};

SchreierTest.Transitive := count -> List(SchreierTest.Sample(
  Filtered(SchreierTest.Library(), entry -> entry[1] = "TransitiveGroup"), count),
  SchreierTest.GroupOf);

SchreierTest.Disagreements := entries ->
  Filtered(entries, entry -> not SchreierTest.AgreesOn(SchreierTest.GroupOf(entry)));

# Whether <chain> is laid out as GAP's manual says, and is a chain for a group of <order>.
SchreierTest.IsValidChain := function(chain, order)
  local level, fixed;
  level := chain;
  fixed := [];
  while IsBound(level.stabilizer) do
    if level.labels[1] <> () or level.translabels[level.orbit[1]] <> 1
        or PositionsBound(level.transversal) <> Set(level.orbit)
        or level.transversal{level.orbit} <> level.labels{level.translabels{level.orbit}}
        or ForAny(level.orbit, x -> x ^ InverseRepresentative(level, x) <> level.orbit[1])
        or ForAny(level.labels{level.genlabels}, perm -> OnTuples(fixed, perm) <> fixed)
        or SchreierTest.Alone({} -> Size(Group(level.generators, ()))) <> SizeStabChain(level)
    then
      return false;
    fi;
    Add(fixed, level.orbit[1]);
    level := level.stabilizer;
  od;
  return IsEmpty(level.genlabels) and SizeStabChain(chain) = order;
end;

# Two reflections, for which a breadth-first tree has depth n / 2.
SchreierTest.Dihedral := n -> Group(PermList(List([0 .. n - 1], x -> -x mod n + 1)),
                                    PermList(List([0 .. n - 1], x -> (1 - x) mod n + 1)));

SchreierTest.PSL2 := p -> Group(PermList(Concatenation([2 .. p], [1])),
  PermList(Concatenation([p + 1], List([1 .. p - 1], x -> -1 / x mod p + 1), [1])));

SchreierTest.Cycle := points ->
  MappingPermListList(points, Concatenation(points{[2 .. Length(points)]}, [points[1]]));

# [the value of <call>(), the number of requests that it sent, counted as forwarded or not]
SchreierTest.Trips := function(call)
  local before, value;
  SCHREIER.Request("server.info", rec());
  before := SCHREIER.link.lastId;
  value := call();
  return [value, SCHREIER.link.lastId - before];
end;

# The depth of the deepest tree in <chain>.
SchreierTest.Depth := chain -> MaximumList(List(
  Filtered(ListStabChain(chain), level -> IsBound(level.orbit)),
  level -> MaximumList(List(level.orbit, x -> Length(InverseRepresentativeWord(level, x))))), 0);

# A bare copy of <group> for which the daemon has answered Size.
SchreierTest.Solved := function(group)
  group := SchreierTest.Bare(group);
  Size(group);
  return group;
end;
