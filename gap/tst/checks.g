# Checks that compare the package, forwarding everything, with GAP alone on a library's group.
#
# Each file in checks/ adds functions to SchreierTest.Checks. One is called, with nothing being
# forwarded, on a group as the library gives it, and returns whether the two sides agree.

SchreierTest.Checks := rec();

# The value of <call>(copy) with everything forwarded, for a copy of <group> that knows nothing.
# A call that forwards nothing would compare GAP with itself.
SchreierTest.Forwarded := function(group, call)
  local counted;
  counted := SchreierTest.Under(0,
    {} -> SchreierTest.Counted({} -> call(SchreierTest.Bare(group))));
  if counted[2] = 0 then
    ErrorNoReturn("nothing was forwarded");
  fi;
  return counted[1];
end;

# GAP takes minutes over the chains of these, so theorems stand in for it.
SchreierTest.IsLargeGiant := group -> NrMovedPoints(group) > 24
  and (IsNaturalSymmetricGroup(group) or IsNaturalAlternatingGroup(group));

# Whether <ours> is the group <theirs>, by its size, which may be stored, and by its generators.
SchreierTest.IsSame := function(ours, theirs)
  local bare;
  bare := SchreierTest.Bare(ours);
  if SchreierTest.IsLargeGiant(theirs) and not SchreierTest.IsLargeGiant(bare)
      or not ForAll(GeneratorsOfGroup(ours), perm -> perm in theirs) then
    return false;
  fi;
  StabChainOptions(bare).limit := Size(theirs);
  return Size(ours) = Size(theirs) and Size(bare) = Size(theirs);
end;

# A random element, or a power of one: those lie in proper normal subgroups more often.
SchreierTest.RandomPower := function(group)
  local perm;
  perm := SchreierTest.RandomWord(group);
  return perm ^ Random(SchreierTest.source, DivisorsInt(Order(perm)));
end;

SchreierTest.ReadChecks := function()
  local folder, name;
  folder := DirectoriesPackageLibrary("Schreier", "tst/checks")[1];
  for name in Set(DirectoryContents(folder)) do
    if EndsWith(name, ".g") then
      Read(Filename(folder, name));
    fi;
  od;
end;

SchreierTest.ReadChecks();

# As Library, for the transitive groups to degree 15 and the primitive groups to degree 250.
SchreierTest.WideLibrary := function()
  local entries, add, degree;
  entries := SchreierTest.Library();
  add := function(kind, degree)
    Append(entries, List([1 .. ValueGlobal(Concatenation("Nr", kind, "s"))(degree)],
                         number -> [kind, degree, number]));
  end;
  for degree in Filtered([13 .. 15], ValueGlobal("TransitiveGroupsAvailable")) do
    add("TransitiveGroup", degree);
  od;
  Perform([101 .. 250], function(degree) add("PrimitiveGroup", degree); end);
  return entries;
end;

# [entry, name] for each of the <entries> on which a check of one of the <names> fails.
SchreierTest.FailedChecks := {entries, names} -> Concatenation(List(entries, function(entry)
  local group, failed;
  group := SchreierTest.GroupOf(entry);
  failed := SchreierTest.Alone(
    {} -> Filtered(names, name -> SchreierTest.Checks.(name)(group) <> true));
  return List(failed, name -> [entry, name]);
end));
