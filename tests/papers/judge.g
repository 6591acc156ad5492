# What the tests ask of GAP. Each function prints one line of JSON.

SetPrintFormattingStatus("*stdout*", false);
LoadPackage("transgrp", false);
LoadPackage("primgrp", false);

# Adding 0 turns a range into a plain list, which prints as JSON does.
Listed := {perm, degree} -> List([1 .. degree], point -> point ^ perm + 0);

# The generators, the order, the basic orbit lengths for the base n, n - 1, ..., 1, and some
# permutations with whether each is a member.
Describe := function(group)
  local degree, stabiliser, lengths, point, candidates;
  degree := LargestMovedPoint(group);
  stabiliser := group;
  lengths := [];
  for point in [degree, degree - 1 .. 1] do
    Add(lengths, OrbitLength(stabiliser, point));
    stabiliser := Stabilizer(stabiliser, point);
  od;
  candidates := [Random(group), Random(group) * (1, 2), Random(group) * (1, 2, 3)];
  Print([List(GeneratorsOfGroup(group), g -> Listed(g, degree)), String(Size(group)), lengths,
         List(candidates, g -> [Listed(g, Maximum(3, degree)), g in group])], "\n");
end;

DescribeLibraries := function()
  local degree, count;
  for degree in [2 .. 20] do
    count := NrTransitiveGroups(degree);
    Perform(Set([1 .. 8], k -> Random(1, count)), function(number)
      Describe(TransitiveGroup(degree, number));
    end);
  od;
  for degree in [21 .. 100] do
    # The last two are the alternating and the symmetric group.
    count := NrPrimitiveGroups(degree) - 2;
    if count > 0 then
      Describe(PrimitiveGroup(degree, Random(1, count)));
    fi;
  od;
  for degree in [4 .. 12] do
    Describe(DirectProduct(TransitiveGroup(degree, 2), TransitiveGroup(degree + 2, 3)));
    Describe(SylowSubgroup(SymmetricGroup(2 * degree), 3));
  od;
end;

# The number of cosets of the trivial subgroup, and whether the relators hold in the generators.
Enumerate := function(generators, relators)
  local free, letters, words, table;
  free := FreeGroup(Length(generators));
  letters := GeneratorsOfGroup(free);
  words := List(relators, word -> AssocWordByLetterRep(FamilyObj(One(free)), word));
  table := CosetTableFromGensAndRels(letters, words, []);
  generators := List(generators, PermList);
  Print([String(Length(table[1])), String(Size(Group(generators))),
         ForAll(words, word -> IsOne(MappedWord(word, letters, generators)))], "\n");
end;

Evaluate := function(generators, program, element)
  local lines;
  lines := List(program, line -> Concatenation(List(line, k -> [AbsInt(k), SignInt(k)])));
  Print(ResultOfStraightLineProgram(StraightLineProgram(lines, Length(generators)),
                                    List(generators, PermList)) = PermList(element), "\n");
end;
