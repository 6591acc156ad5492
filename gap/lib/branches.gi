# The places where GAP's library is slower for a group that has no chain, and does not ask for one.
# Each method here books the loss or lends a base, and leaves the work to GAP's own. Those that can
# do so require SCHREIER.IsSolved, which has no rank, and so cost other groups nothing.

# With a chain, the first basic orbit is at hand.
InstallOtherMethod(OrbitOp, "for a group that the schreier daemon has solved",
[IsPermGroup and SCHREIER.IsSolved, IsInt, IsList, IsList, IsFunction],
function(group, point, generators, acting, action)
  local orbit;
  if HasStabChainMutable(group) or generators <> acting or action <> OnPoints then
    TryNextMethod();
  fi;
  orbit := Immutable(OrbitPerms(acting, point));
  SCHREIER.Charge(group, 100 * Length(orbit) * Length(acting));
  return orbit;
end);

# A copy inherits the chain, where it would otherwise need one of its own.
SCHREIER.ChargeCopy := function(group)
  if not HasStabChainMutable(group) and HasSize(group) then
    SCHREIER.Charge(group, QuoInt(SCHREIER.ChainCost(Size(group), LargestMovedPoint(group)), 3));
  fi;
end;

InstallMethod(ConjugateGroup, "for a group that the schreier daemon has solved",
[IsPermGroup and SCHREIER.IsSolved, IsPerm],
function(group, perm)
  SCHREIER.ChargeCopy(group);
  TryNextMethod();
end);

InstallMethod(AsSubgroup, "for a group that the schreier daemon has solved", IsIdenticalObj,
[IsPermGroup, IsPermGroup and SCHREIER.IsSolved],
function(parent, group)
  if not IsIdenticalObj(Parent(group), parent) then
    SCHREIER.ChargeCopy(group);
  fi;
  TryNextMethod();
end);

# With a chain for the image, only a base is acted on and not the whole domain.
InstallMethod(ImagesRepresentative, "for an image that the schreier daemon has solved",
FamSourceEqFamElm, [IsActionHomomorphism, IsMultiplicativeElementWithInverse],
function(map, element)
  if HasImagesSource(map) and SCHREIER.IsSolved(ImagesSource(map)) then
    SCHREIER.Charge(ImagesSource(map), 1000 * LargestMovedPoint(ImagesSource(map)));
  fi;
  TryNextMethod();
end);

# Without a chain for the source, GAP builds a dearer one for the whole map.
InstallMethod(PreImagesRepresentative, "for a source that the schreier daemon has solved",
FamRangeEqFamElm, [IsConstituentHomomorphism, IsPerm],
function(map, perm)
  local source;
  source := Source(map);
  if SCHREIER.IsSolved(source) and SCHREIER.LearnsOrder(source) then
    SCHREIER.Charge(source, SCHREIER.ChainCost(Size(source), LargestMovedPoint(source)));
  fi;
  TryNextMethod();
end);

# Closures, and so derived subgroups and normal closures, are verified on an ancestor's base.
Perform([[IsPerm], [IsList and IsPermCollection], [IsPerm, IsRecord], [IsPermGroup, IsRecord],
         [IsList and IsPermCollection, IsRecord]], function(filters)
  InstallOtherMethod(ClosureGroup, "for a subgroup of one that the schreier daemon has solved",
  Concatenation([IsPermGroup], filters),
  function(group, rest...)
    SCHREIER.LendBase(group);
    TryNextMethod();
  end);
end);
