# Homomorphisms by images, and the actions on orbits, blocks and cosets.

# Whether <make> gives the same homomorphism, or fail, on both sides.
SchreierTest.MapsAgree := function(group, make)
  local T, theirs, perm, image, ours;
  T := SchreierTest;
  theirs := make(group);
  if theirs = fail then
    return T.Forwarded(group, make) = fail;
  fi;
  perm := T.RandomWord(group);
  image := Image(theirs, perm);
  ours := T.Forwarded(group, function(G)
    local map;
    map := make(G);
    return rec(range := Range(map), image := Image(map, perm),
               preimage := PreImagesRepresentative(map, image),
               kernel := Kernel(map), size := Size(Image(map)), injective := IsInjective(map),
               above := PreImage(map, Group(image)), below := Image(map, Group(perm)));
  end);
  return ours.range = Range(theirs) and ours.image = image
    and ours.preimage in group and Image(theirs, ours.preimage) = image
    and T.IsSame(ours.kernel, Kernel(theirs)) and ours.size = Size(Image(theirs))
    and T.IsSame(ours.below, Group(image)) and ours.injective = IsInjective(theirs)
    and T.IsSame(ours.above, PreImage(theirs, Group(image)));
end;

SchreierTest.ByImages := images -> G ->
  GroupHomomorphismByImages(G, Group(images), GeneratorsOfGroup(G), images);

SchreierTest.Checks.images := function(group)
  local T, generators, renaming, perm, signs, choices;
  T := SchreierTest;
  generators := GeneratorsOfGroup(group);
  renaming := T.RandomPerm(LargestMovedPoint(group) + 2);
  perm := T.RandomWord(group);
  signs := List(generators, x -> (1,2) ^ ((1 - SignPerm(x)) / 2));
  if T.IsLargeGiant(group) then
    return T.Forwarded(group, G -> Image(T.ByImages(OnTuples(generators, renaming))(G), perm))
        = perm ^ renaming
      and T.IsSame(T.Forwarded(group, G -> Kernel(T.ByImages(signs)(G))), DerivedSubgroup(group))
      and T.Forwarded(group, T.ByImages(List(generators, x -> (1,2,3)))) = fail;
  fi;
  choices := [OnTuples(generators, renaming), signs,
              List(generators, x -> Random(T.source, [(), (1,2), (1,2,3), (2,3)])),
              List(generators, x -> x ^ Random(T.source, [-1, 1, 2]))];
  return ForAll(choices, images -> T.MapsAgree(group, T.ByImages(images)));
end;

SchreierTest.Checks.actions := function(group)
  local T, blocks, stabiliser, orbit;
  T := SchreierTest;
  if T.IsLargeGiant(group) then
    return T.Forwarded(group, G -> Size(Kernel(ActionHomomorphism(G, MovedPoints(G))))) = 1;
  fi;
  blocks := T.Shuffled(List(Blocks(group, MovedPoints(group)), Set));
  stabiliser := Stabilizer(group, 1);
  orbit := T.Shuffled(Orbit(stabiliser, Random(T.source, MovedPoints(group))));
  return T.MapsAgree(group, G -> ActionHomomorphism(G, blocks, OnSets))
    and T.MapsAgree(group, function(G)
      StabChain(G);
      return ActionHomomorphism(G, blocks, OnSets, "surjective");
    end)
    and (IsTrivial(stabiliser)
         or T.MapsAgree(stabiliser, G -> ActionHomomorphism(G, orbit, "surjective")));
end;

# A subgroup of index at most 500.
SchreierTest.LargeSubgroup := function(group)
  local T, candidates;
  T := SchreierTest;
  if T.IsLargeGiant(group) then
    return DerivedSubgroup(group);
  fi;
  candidates := [Group(T.RandomPower(group)), Group(T.RandomPower(group), T.RandomPower(group)),
                 Stabilizer(group, [1, 2], OnTuples), DerivedSubgroup(Stabilizer(group, 1))];
  candidates := Filtered(candidates, U -> Size(U) < Size(group) and Size(group) <= 500 * Size(U));
  return Random(T.source, Concatenation(candidates, [Stabilizer(group, 1)]));
end;

# The numbering of the cosets is free. A transitive action on as many points as there are cosets,
# in which the subgroup fixes one, is the right one.
SchreierTest.Checks.cosets := function(group)
  local T, subgroup, index, core, ours;
  T := SchreierTest;
  subgroup := T.LargeSubgroup(group);
  index := Size(group) / Size(subgroup);
  ours := T.Forwarded(group, function(G)
    local map;
    map := FactorCosetAction(G, T.Bare(subgroup));
    return rec(images := MappingGeneratorsImages(map), size := Size(Image(map)),
               kernel := Kernel(map), fixing := List(GeneratorsOfGroup(subgroup), x -> x ^ map));
  end);
  core := Core(group, subgroup);
  return T.IsSame(ours.kernel, core) and ours.size * Size(core) = Size(group)
    and Set(OrbitPerms(ours.images[2], 1)) = [1 .. index] and ForAll(ours.fixing, x -> 1 ^ x = 1)
    and (T.IsLargeGiant(group) or T.ByImages(ours.images[2])(group) <> fail);
end;
