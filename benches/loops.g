# Loops of closures and homomorphisms on groups that GAP handles well alone, timed before the
# package is loaded and after. Times are milliseconds of processor time, the daemon's included.

Perform(["primgrp", "transgrp"], function(name) LoadPackage(name, false); end);

Loops := rec(milliseconds := 150, groups := rec(), calls := rec());

Loops.groups.S4 := SymmetricGroup(4);
Loops.groups.M12 := MathieuGroup(12);
Loops.groups.D200 := DihedralGroup(IsPermGroup, 200);
Loops.groups.D2000 := DihedralGroup(IsPermGroup, 2000);
Loops.groups.S3wrC12 := WreathProduct(SymmetricGroup(3), CyclicGroup(IsPermGroup, 12));
Loops.groups.Syl2S64 := SylowSubgroup(SymmetricGroup(64), 2);
Loops.groups.AGL4_3 := PrimitiveGroup(81, 150);
Loops.groups.PSL2_127 := PSL(2, 127);
Loops.groups.PSL3_13 := PSL(3, 13);
Loops.groups.S5regular := Action(SymmetricGroup(5), AsList(SymmetricGroup(5)), OnRight);
Loops.groups.S4copies := Group(List([(1,2,3,4), (1,2)],
  x -> PermList(Concatenation(List([0 .. 499], i -> 4 * i + ListPerm(x, 4))))));

Loops.blocks := rec();
Perform(RecNames(Loops.groups), function(name)
  local group;
  group := Loops.groups.(name);
  Loops.blocks.(name) := List(Blocks(group, Set(Orbit(group, SmallestMovedPoint(group)))), Set);
end);

# Each call gets a group that knows only its generators and some blocks, and two elements.
Loops.calls.DerivedSubgroup := {G, x, y} -> Size(DerivedSubgroup(G));
Loops.calls.NormalClosure := {G, x, y} -> Size(NormalClosure(G, SubgroupNC(G, [x])));
Loops.calls.CommutatorSubgroup := {G, x, y} -> Size(CommutatorSubgroup(G, SubgroupNC(G, [x])));
Loops.calls.ClosureGroup := {G, x, y} -> Size(ClosureGroup(SubgroupNC(G, [x]), y));
Loops.calls.LowerCentralSeries := {G, x, y} -> List(LowerCentralSeriesOfGroup(G), Size);
Loops.calls.IsSolvableGroup := {G, x, y} -> IsSolvableGroup(G);
Loops.calls.IsNilpotentGroup := {G, x, y} -> IsNilpotentGroup(G);
Loops.calls.CompositionSeries := {G, x, y} -> Length(CompositionSeries(G));
Loops.calls.IsSimpleGroup := {G, x, y} -> IsSimpleGroup(G);

Loops.Conjugation := {G, x} ->
  GroupHomomorphismByImages(G, G, GeneratorsOfGroup(G), OnTuples(GeneratorsOfGroup(G), x));
Loops.OnBlocks := G -> ActionHomomorphism(G, G!.blocks, OnSets);

Loops.calls.ByImages := {G, x, y} -> Size(Kernel(Loops.Conjugation(G, x)));
Loops.calls.ManyImages := function(G, x, y)
  local map;
  map := Loops.Conjugation(G, x);
  return ForAll([1 .. 100], i -> PreImagesRepresentative(map, (x * y ^ i) ^ map) = x * y ^ i);
end;
Loops.calls.BlockKernel := {G, x, y} -> Size(Kernel(Loops.OnBlocks(G)));
Loops.calls.BlockImage := function(G, x, y)
  local map;
  StabChain(G);
  map := Loops.OnBlocks(G);
  return [Size(Image(map)), Size(Image(map, SubgroupNC(G, [x, y])))];
end;
Loops.calls.SylowSubgroup := {G, x, y} -> Size(SylowSubgroup(G, 2));
Loops.calls.ChiefSeries := {G, x, y} -> Length(ChiefSeries(G));
Loops.calls.PreImage := function(G, x, y)
  local map;
  map := Loops.OnBlocks(G);
  return Size(PreImage(map, Group(x ^ map)));
end;
Loops.calls.OrbitKernel := {G, x, y} ->
  Size(Kernel(ActionHomomorphism(G, Orbit(G, SmallestMovedPoint(G)))));
Loops.calls.FactorCosetAction := {G, x, y} ->
  Size(Image(FactorCosetAction(G, Stabilizer(G, SmallestMovedPoint(G)))));

Loops.Clock := {} -> Sum(RecNames(Runtimes()), name -> Runtimes().(name));

Loops.elements := rec();
Perform(RecNames(Loops.groups), function(name)
  Loops.elements.(name) := List([1 .. 101], i -> Random(Loops.groups.(name)));
end);

# The answer of one round. The same round always has the same elements.
Loops.Round := function(call, group, round)
  local fresh, elements;
  fresh := Group(GeneratorsOfGroup(Loops.groups.(group)));
  fresh!.blocks := Loops.blocks.(group);
  elements := Loops.elements.(group);
  return Loops.calls.(call)(fresh, elements[round mod 101 + 1], elements[100 - round mod 97]);
end;

Loops.Alone := function(call, group)
  local start, answers;
  CollectGarbage(true);
  start := Loops.Clock();
  answers := [];
  repeat
    Add(answers, Loops.Round(call, group, Length(answers)));
  until Loops.Clock() - start >= Loops.milliseconds;
  return rec(call := call, group := group, answers := answers, time := Loops.Clock() - start);
end;

Loops.Again := function(row)
  local status, start, forwarded;
  status := ValueGlobal("SchreierStatus");
  CollectGarbage(true);
  start := Loops.Clock();
  forwarded := status().forwarded;
  if List([1 .. Length(row.answers)], i -> Loops.Round(row.call, row.group, i - 1)) <> row.answers
  then
    ErrorNoReturn("a wrong answer for ", row.call, " on ", row.group);
  fi;
  forwarded := status().forwarded - forwarded;
  ValueGlobal("SchreierDisconnect")();
  Print(String(row.call, -19), String(row.group, -10), String(Length(row.answers), 6),
        String(forwarded, 10), String(row.time, 7), String(Loops.Clock() - start, 7), "\n");
end;

Loops.Run := function(calls, groups)
  local rows;
  rows := ListX(calls, groups, Loops.Alone);
  LoadPackage("Schreier", false);
  Print("call               group     rounds forwarded  alone   with\n");
  Perform(rows, Loops.Again);
end;

# Bind LoopsOnly before reading this file to choose the calls and groups yourself.
if not IsBound(LoopsOnly) then
  Loops.Run(Set(RecNames(Loops.calls)), Set(RecNames(Loops.groups)));
fi;
