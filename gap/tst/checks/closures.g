# Closures, series, and the properties that they decide.

SchreierTest.Checks.series := function(group)
  local T, tests, ours, theirs;
  T := SchreierTest;
  tests := [IsPerfectGroup, IsSolvableGroup, IsNilpotentGroup];
  ours := T.Forwarded(group, G -> rec(
    series := List([DerivedSeriesOfGroup, LowerCentralSeriesOfGroup], f -> f(T.Bare(G))),
    verdicts := List(tests, test -> test(T.Bare(G)))));
  if T.IsLargeGiant(group) then
    theirs := ListWithIdenticalEntries(2, DuplicateFreeList([group, DerivedSubgroup(group)]));
    tests[3] := ReturnFalse;
  else
    theirs := [DerivedSeriesOfGroup(group), LowerCentralSeriesOfGroup(group)];
  fi;
  return ours.verdicts = List(tests, test -> test(group))
    and List(ours.series, Length) = List(theirs, Length)
    and ForAll([1, 2], i -> ForAll([2 .. Length(theirs[i])],
                                   j -> T.IsSame(ours.series[i][j], theirs[i][j])));
end;

SchreierTest.Checks.closures := function(group)
  local T, x, y, calls;
  T := SchreierTest;
  x := T.RandomPower(group);
  y := T.RandomPower(group);
  if T.IsLargeGiant(group) then
    return IsOne(x) or T.IsSame(T.Forwarded(group, G -> NormalClosure(G, Group(x))),
      First([DerivedSubgroup(group), group], normal -> x in normal));
  fi;
  calls := G -> [NormalClosure(G, SubgroupNC(G, [x])), NormalClosure(Group(x), Group(y)),
                 CommutatorSubgroup(G, Group(x, y)), CommutatorSubgroup(Group(x), Group(y)),
                 ClosureGroup(Group(x), y), ClosureGroup(Group(y), GeneratorsOfGroup(G))];
  return ForAll(TransposedMat([T.Forwarded(group, function(G)
                                 local results;
                                 results := calls(G);
                                 Perform(results, Size);
                                 return results;
                               end), calls(group)]),
                pair -> T.IsSame(pair[1], pair[2]));
end;
