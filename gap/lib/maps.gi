# Homomorphisms between permutation groups. They stay GAP's own objects; to the daemon each is a
# pair of groups whose generators correspond.

# What we remember about <map>. `spent` is what its round trips for single elements have cost.
SCHREIER.MapNotes := function(map)
  if not IsBound(map!.schreier) then
    map!.schreier := rec(spent := 0, leftToGap := false);
  fi;
  return map!.schreier;
end;

SCHREIER.IsByImages := IsPermGroupGeneralMappingByImages and IsToPermGroupGeneralMappingByImages;

# <group> itself if these are its generators, so that the daemon need not meet it again.
SCHREIER.GroupOn := function(group, generators)
  if HasGeneratorsOfGroup(group) and GeneratorsOfGroup(group) = generators then
    return group;
  fi;
  return GroupWithGenerators(PlainListCopy(generators), ());
end;

# Whether the daemon should have <map>, for which GAP would build a chain of its own.
SCHREIER.MapPays := function(map)
  local source, groups, notes, cost;
  source := Source(map);
  if HasStabChainMutable(map) or SCHREIER.IsLeftAlone(source)
      and not (SCHREIER.IsByImages(map) and not SCHREIER.IsLeftAlone(Range(map))) then
    return false;
  fi;
  notes := SCHREIER.MapNotes(map);
  groups := [source];
  if SCHREIER.IsByImages(map) then
    if not IsBound(notes.image) then
      notes.source := SCHREIER.GroupOn(source, MappingGeneratorsImages(map)[1]);
      notes.image := SCHREIER.GroupOn(Range(map), MappingGeneratorsImages(map)[2]);
    fi;
    groups := [source, notes.source, notes.image];
  fi;
  notes.degree := LargestMovedPoint(source) + LargestMovedPoint(Last(groups));
  cost := {} -> SCHREIER.SubgroupChainCost(source, notes.degree);
  # Once single elements have cost what GAP's chain would, GAP builds it.
  return not notes.leftToGap and SCHREIER.Pays(groups, cost)
    and (notes.spent = 0 or SCHREIER.MinDegree() <> fail or notes.spent < 8 * cost());
end;

# Has the daemon make the image of an action on points or blocks, which it then need not prove
# to be a homomorphism.
SCHREIER.MakeAction := function(map, caller)
  local notes, domain, params, image;
  notes := SCHREIER.MapNotes(map);
  domain := PlainListCopy(HomeEnumerator(UnderlyingExternalSet(map)));
  if IsBlocksHomomorphism(map) then
    params := rec(blocks := domain);
  elif ForAll(domain, IsPosInt) then
    params := rec(points := domain);
  else
    return;
  fi;
  image := SCHREIER.ForwardSubgroup(fail, Source(map), caller, "map.action",
                                    SCHREIER.WithGenerators(params));
  if image <> fail then
    notes.source := Source(map);
    notes.image := image;
  fi;
end;

# As Forward, for a method about <map>. After one failure the map stays with GAP.
SCHREIER.ForwardMap := function(map, caller, method, params)
  local notes, reply;
  notes := SCHREIER.MapNotes(map);
  if not IsBound(notes.image) then
    SCHREIER.MakeAction(map, caller);
  fi;
  reply := fail;
  if IsBound(notes.image) then
    params.image := notes.image;
    reply := SCHREIER.Forward(notes.source, caller, method, params);
  fi;
  notes.leftToGap := reply = fail;
  return reply;
end;

# The daemon's requests are about homomorphisms, and a general mapping may be none.
SCHREIER.IsKnownSingleValued := map -> HasIsSingleValued(map) and IsSingleValued(map);

SCHREIER.ForwardElement := function(map, perm, caller, method)
  local notes;
  if not SCHREIER.IsKnownSingleValued(map) or not IsPerm(perm) or not IsInternalRep(perm)
      or not SCHREIER.MapPays(map) then
    return fail;
  fi;
  notes := SCHREIER.MapNotes(map);
  notes.spent := notes.spent + SCHREIER.TripCost(notes.degree, 1);
  return SCHREIER.ForwardMap(map, caller, method, rec(permutation := perm, format := "packed"));
end;

InstallMethod(IsSingleValued, "for a map between permutation groups, by the schreier daemon",
[IsPermGroupGeneralMappingByImages],
function(map)
  local reply;
  if not SCHREIER.IsByImages(map) or not SCHREIER.MapPays(map) then
    TryNextMethod();
  fi;
  reply := SCHREIER.ForwardMap(map, "IsSingleValued", "map.test", rec());
  if reply = fail then
    TryNextMethod();
  fi;
  return reply.homomorphism;
end);

InstallMethod(ImagesRepresentative, "for a map between permutation groups, by the schreier daemon",
FamSourceEqFamElm, [IsPermGroupGeneralMappingByImages, IsMultiplicativeElementWithInverse],
function(map, perm)
  local reply;
  if HasStabChainMutable(map) or not SCHREIER.IsByImages(map) then
    TryNextMethod();
  fi;
  reply := SCHREIER.ForwardElement(map, perm, "ImagesRepresentative", "map.image");
  if reply = fail then
    TryNextMethod();
  fi;
  return SCHREIER.Unpack(reply.element);
end);

SCHREIER.IsForwardedKind := map -> SCHREIER.IsByImages(map) or IsBlocksHomomorphism(map)
  or IsConstituentHomomorphism(map);

SCHREIER.PreImageMethod := function(map, perm)
  local reply;
  # GAP keeps the chain for preimages with the inverse.
  if not SCHREIER.IsForwardedKind(map) or HasRestrictedInverseGeneralMapping(map)
      and HasStabChainMutable(RestrictedInverseGeneralMapping(map)) then
    TryNextMethod();
  fi;
  reply := SCHREIER.ForwardElement(map, perm, "PreImagesRepresentative", "map.preimage");
  if reply = fail then
    TryNextMethod();
  elif not reply.exists then
    return fail;
  fi;
  return SCHREIER.Unpack(reply.element);
end;

Perform([[IsToPermGroupGeneralMappingByImages, IsMultiplicativeElementWithInverse],
         [IsBlocksHomomorphism, IsMultiplicativeElementWithInverse],
         [IsConstituentHomomorphism, IsPerm]], function(filters)
  InstallMethod(PreImagesRepresentative, "for a map of a permutation group, by the schreier daemon",
                FamRangeEqFamElm, filters, SCHREIER.PreImageMethod);
end);

# The kernel, or fail. The orders that come with it are stored too.
SCHREIER.ForwardKernel := function(map, caller)
  local notes, reply, kernel;
  notes := SCHREIER.MapNotes(map);
  reply := SCHREIER.ForwardMap(map, caller, "map.kernel", SCHREIER.WithGenerators(rec()));
  if reply = fail then
    return fail;
  fi;
  kernel := SCHREIER.GroupOfReply(Source(map), reply);
  if kernel <> fail then
    SCHREIER.SetProvenOrder(notes.source, reply.source_order);
    SCHREIER.SetProvenOrder(notes.image, reply.image_order);
    SetIsInjective(map, Size(kernel) = 1);
    if HasImagesSource(map) then
      SetSize(ImagesSource(map), Size(notes.image));
    elif not SCHREIER.IsByImages(map) and not HasRange(map) and HasIsSurjective(map)
        and IsSurjective(map) then
      SetRange(map, notes.image);
    elif HasRange(map) and HasIsSurjective(map) and IsSurjective(map) then
      SetSize(Range(map), Size(notes.image));
    else
      SetParent(notes.image, Range(map));
      SetImagesSource(map, notes.image);
    fi;
  fi;
  return kernel;
end;

Perform([SCHREIER.IsByImages, IsBlocksHomomorphism, IsConstituentHomomorphism], function(filter)
  InstallMethod(KernelOfMultiplicativeGeneralMapping,
  "for a map of a permutation group, by the schreier daemon", [filter],
  function(map)
    local kernel;
    if not SCHREIER.IsKnownSingleValued(map) or not SCHREIER.MapPays(map) then
      TryNextMethod();
    fi;
    kernel := SCHREIER.ForwardKernel(map, "Kernel");
    if kernel = fail then
      TryNextMethod();
    fi;
    return kernel;
  end);
end);

# GAP would extend a chain of the kernel, though the order follows from the kernel's.
Perform([[IsPermGroupHomomorphism, IsGroup], [IsBlocksHomomorphism, IsPermGroup],
         [IsConstituentHomomorphism, IsPermGroup]], function(filters)
  InstallMethod(PreImagesSet, "for a map of a permutation group, by the schreier daemon",
  CollFamRangeEqFamElms, filters,
  function(map, group)
    local replies, generators, kernel, preimage;
    if not SCHREIER.IsForwardedKind(map) or not SCHREIER.IsKnownSingleValued(map)
        or not SCHREIER.MapPays(map) then
      TryNextMethod();
    fi;
    replies := List(GeneratorsOfGroup(group),
                    perm -> SCHREIER.ForwardElement(map, perm, "PreImagesSet", "map.preimage"));
    if ForAny(replies, reply -> reply = fail or not reply.exists) then
      TryNextMethod();
    fi;
    generators := List(replies, reply -> SCHREIER.Unpack(reply.element));
    kernel := KernelOfMultiplicativeGeneralMapping(map);
    preimage := SubgroupNC(Source(map), Concatenation(generators, GeneratorsOfGroup(kernel)));
    SetSize(preimage, Size(kernel) * Size(group));
    return preimage;
  end);
end);

# The list, or fail if the domain is not invariant.
SCHREIER.ImagesOfGenerators := function(map, group)
  local images;
  images := List(GeneratorsOfGroup(group), perm -> ImagesRepresentative(map, perm));
  if ForAll(images, IsPerm) then
    return images;
  fi;
  return fail;
end;

# Given a chain of the source, GAP makes one of the image by changing the base at each point or
# block. Left as generators, the image gets its size or its chain from the daemon when asked.
Perform([IsBlocksHomomorphism, IsConstituentHomomorphism and IsActionHomomorphism], function(filter)
  local wholeImage;
  wholeImage := function(map)
    local images;
    if not HasStabChainMutable(Source(map)) or not SCHREIER.MapPays(map) then
      TryNextMethod();
    fi;
    images := SCHREIER.ImagesOfGenerators(map, Source(map));
    if images = fail then
      TryNextMethod();
    fi;
    return GroupWithGenerators(images, ());
  end;
  InstallMethod(ImagesSource, "for an action that the schreier daemon takes", [filter], wholeImage);
  InstallMethod(Range, "for an action that the schreier daemon takes", [filter and IsSurjective],
                wholeImage);
end);

InstallMethod(ImagesSet, "for an action that the schreier daemon takes", CollFamSourceEqFamElms,
[IsBlocksHomomorphism, IsPermGroup],
function(map, group)
  local images;
  if not SCHREIER.ClosurePays([group]) then
    TryNextMethod();
  fi;
  images := SCHREIER.ImagesOfGenerators(map, group);
  if images = fail then
    TryNextMethod();
  fi;
  return SubgroupNC(Range(map), images);
end);

# GAP lists the cosets, and for each generator names the image of each by a pass through a chain.
SCHREIER.CosetCost := {group, subgroup} -> Size(group) / Size(subgroup)
  * Length(GeneratorsOfGroup(group))
  * (5000 + SCHREIER.SiftCost(Size(subgroup), LargestMovedPoint(group)));

SCHREIER.CosetActionMethod := function(group, subgroup, kernel...)
  local image, map;
  if not SCHREIER.Pays([group, subgroup], {} -> SCHREIER.CosetCost(group, subgroup)) then
    TryNextMethod();
  fi;
  image := SCHREIER.ForwardSubgroup(fail, group, "FactorCosetAction", "map.action",
                                    SCHREIER.WithGenerators(rec(subgroup := subgroup)));
  if image = fail then
    TryNextMethod();
  fi;
  map := GroupHomomorphismByImagesNC(group, image, GeneratorsOfGroup(group),
                                     GeneratorsOfGroup(image));
  SCHREIER.MapNotes(map).source := group;
  SCHREIER.MapNotes(map).image := image;
  if IsEmpty(kernel) then
    kernel := [SCHREIER.ForwardKernel(map, "FactorCosetAction")];
  fi;
  if kernel[1] <> fail then
    SetKernelOfMultiplicativeGeneralMapping(map, kernel[1]);
    SetSize(image, Size(group) / Size(kernel[1]));
    # The pool sorts its kernels by comparing their chains.
    if HasStabChainMutable(group) then
      AddNaturalHomomorphismsPool(group, kernel[1], map);
    fi;
  fi;
  return map;
end;

InstallMethod(FactorCosetAction, "for permutation groups, by the schreier daemon", IsIdenticalObj,
              [IsPermGroup, IsPermGroup], SCHREIER.CosetActionMethod);

InstallOtherMethod(FactorCosetAction, "for permutation groups and a kernel, by the schreier daemon",
                   IsFamFamFam, [IsPermGroup, IsPermGroup, IsPermGroup],
                   SCHREIER.CosetActionMethod);
