# Seeded search problems, for the daemon and for GAP alone. See search.tst.

SchreierTest.SearchGroups := {} -> SchreierTest.Alone(function()
  local S, C, groups;
  S := SymmetricGroup;
  C := n -> CyclicGroup(IsPermGroup, n);
  groups := [S(8), AlternatingGroup(9), MathieuGroup(12), MathieuGroup(22), PSL(3, 4), PSL(2, 27),
    PSL(4, 2), PSp(4, 3), DihedralGroup(IsPermGroup, 48), SylowSubgroup(S(16), 2),
    SylowSubgroup(S(18), 3), WreathProduct(S(3), S(5)), WreathProduct(C(3), AlternatingGroup(6)),
    WreathProduct(AlternatingGroup(5), S(3)), WreathProduct(S(2), PSL(2, 7)),
    DerivedSubgroup(WreathProduct(S(4), S(4))), WreathProductProductAction(S(4), S(2)),
    Action(S(8), Combinations([1 .. 8], 2), OnSets),
    Action(AlternatingGroup(6), Arrangements([1 .. 6], 2), OnTuples),
    DirectProduct(S(5), PSL(3, 2), C(4)),
    Group((1,2,3,4,5)(6,7,8), (1,2)(6,7)(9,10), (9,10,11,12)(13,14), (13,14,15,16,17))];
  return Concatenation(groups, List(groups, group -> Group(List([1 .. 2],
    i -> SchreierTest.RandomWord(group) ^ Random(SchreierTest.source, 1, 4)))));
end);

# A set, a tuple of sets, a set of sets, a permutation or two of them, with its action.
SchreierTest.RandomObject := function(group, kind)
  local degree, set, member;
  degree := Maximum(4, LargestMovedPoint(group));
  set := most -> Set(SchreierTest.Sample([1 .. degree], Random(SchreierTest.source, 2, most)));
  member := {} -> SchreierTest.RandomWord(group) ^ Random(SchreierTest.source, 1, 6);
  if kind = 1 then
    return [set(degree - 1), OnSets];
  elif kind = 2 then
    return [[set(degree - 1), set(3)], OnTuplesSets];
  elif kind = 3 then
    return [Set([set(2), set(2)]), OnSetsSets];
  elif kind = 4 then
    return [member(), OnPoints];
  fi;
  return [[member(), member() ^ 2], OnTuples];
end;

# Whether the generators of <ours> alone give the group <theirs>, and its stored size is right.
SchreierTest.IsSameSubgroup := {ours, theirs} -> SchreierTest.Alone({} ->
  HasSize(ours) and Size(ours) = Size(theirs) and SchreierTest.Bare(ours) = theirs);

# Compares a stabiliser, an element to an image, and the verdict on a near miss: an image with two
# points swapped. Returns that verdict, or fail on any disagreement.
SchreierTest.CompareSearches := function(group, kind)
  local object, action, degree, hit, near, tries, verdict, copy, ours;
  object := SchreierTest.RandomObject(group, kind);
  action := object[2];
  object := object[1];
  degree := Maximum(4, LargestMovedPoint(group));
  hit := action(object, SchreierTest.RandomWord(group));
  for tries in [1 .. 4] do
    near := action(hit, SchreierTest.Cycle(SchreierTest.Sample([1 .. degree + 1], 2)));
    verdict := SchreierTest.Alone({} -> RepresentativeAction(group, object, near, action) <> fail);
    if not verdict then
      break;
    fi;
  od;
  copy := SchreierTest.Bare(group);
  ours := SchreierTest.Under(0, {} -> SchreierTest.Counted({} -> [Stabilizer(copy, object, action),
    RepresentativeAction(copy, object, hit, action),
    RepresentativeAction(copy, object, near, action)]));
  if ours[2] >= 1 + Number([hit, near], image -> image <> object) and SchreierTest.Alone({} ->
      SchreierTest.IsSameSubgroup(ours[1][1], Stabilizer(group, object, action))
      and ours[1][2] in group and action(object, ours[1][2]) = hit
      and (ours[1][3] <> fail) = verdict
      and (not verdict or ours[1][3] in group and action(object, ours[1][3]) = near)) then
    return verdict;
  fi;
  Print("disagreement: ", GeneratorsOfGroup(group), " ", [object, hit, near], "\n");
  return fail;
end;

# The verdicts on <rounds> near misses of each kind in each group.
SchreierTest.SearchVerdicts := {groups, rounds} -> Flat(List(Filtered(groups, IsNonTrivial),
  group -> List([1 .. 5 * rounds], i -> SchreierTest.CompareSearches(group, i mod 5 + 1))));

# Whether the centre, and the intersections with <rounds> near conjugates, are GAP's.
SchreierTest.AgreesOnSubgroups := function(group, rounds)
  local degree, others, copy, ours;
  degree := Maximum(4, LargestMovedPoint(group));
  others := List([1 .. rounds], i -> SchreierTest.Bare(
    group ^ SchreierTest.Cycle(SchreierTest.Sample([1 .. degree + 1], 2 + i mod 3))));
  copy := SchreierTest.Bare(group);
  ours := SchreierTest.Under(0, {} -> [Centre(copy),
    List(others, other -> Intersection(copy, SchreierTest.Bare(other)))]);
  return SchreierTest.Alone({} -> Size(ours[1]) = Size(Centre(group))
    and SchreierTest.Bare(ours[1]) = Centre(group)
    and ForAll([1 .. rounds], i -> Size(ours[2][i]) = Size(Intersection(group, others[i]))
      and SchreierTest.Bare(ours[2][i]) = Intersection(group, others[i])));
end;
