# The functions that schreier.gd declares and documents.

SCHREIER.Require := function(condition, caller, message)
  if not condition then
    ErrorNoReturn(caller, ": ", message);
  fi;
end;

SCHREIER.ResultFor := function(caller, outcome)
  if IsBound(outcome.error) then
    ErrorNoReturn(caller, ": ", outcome.error.message);
  fi;
  return outcome.result;
end;

# The result of <method> for <group>. Here there is no falling back on GAP.
SCHREIER.Demand := function(caller, group, method, params)
  SCHREIER.Require(IsPermGroup(group), caller, "<G> must be a permutation group");
  return SCHREIER.ResultFor(caller, SCHREIER.AskFor(caller, group, method, params));
end;

SCHREIER.OptionalArgument := function(caller, rest, default)
  SCHREIER.Require(Length(rest) <= 1, caller, "too many arguments");
  if IsEmpty(rest) then
    return default;
  fi;
  return rest[1];
end;

SCHREIER.NameParams := function(caller, name)
  SCHREIER.Require(IsString(name) and not IsEmpty(name), caller,
                   "<name> must be a nonempty string");
  return rec(name := name);
end;

InstallGlobalFunction(SchreierStatus, function()
  local status;
  status := rec(forwarded := SCHREIER.forwarded, sifted := SCHREIER.sifted,
                connected := SCHREIER.IsLinkAlive() and IsBound(SCHREIER.link.info));
  if status.connected then
    status.daemon := Immutable(SCHREIER.link.name);
    status.version := Immutable(SCHREIER.link.info.version);
    status.handles := Length(SCHREIER.link.handles);
  fi;
  return status;
end);

InstallGlobalFunction(SchreierConnect, function(host, port, rest...)
  local caller, remote, link;
  caller := "SchreierConnect";
  SCHREIER.Require(IsString(host) and not IsEmpty(host), caller, "<host> must be a string");
  SCHREIER.Require(IsInt(port) and port in [1 .. 65535], caller,
                   "<port> must be an integer from 1 to 65535");
  remote := rec(host := CopyToStringRep(host), port := port,
                token := Immutable(SCHREIER.OptionalArgument(caller, rest, fail)));
  SCHREIER.Require(remote.token = fail or IsString(remote.token), caller,
                   "<token> must be a string");
  link := SCHREIER.OpenSocket(remote);
  SCHREIER.Require(IsRecord(link), caller, link);
  SCHREIER.ResultFor(caller, SCHREIER.Call(link, "server.info", rec()));
  SchreierDisconnect();
  SCHREIER.remote := remote;
  SCHREIER.UseLink(link);
  return true;
end);

InstallGlobalFunction(SchreierDisconnect, function()
  if SCHREIER.HasLink() then
    SCHREIER.Close(SCHREIER.link);
  fi;
  SCHREIER.remote := fail;
  SCHREIER.ForgetTrouble();
end);

InstallGlobalFunction(SchreierBaseChange, function(group, rest...)
  local caller, prefix;
  caller := "SchreierBaseChange";
  prefix := SCHREIER.OptionalArgument(caller, rest, []);
  SCHREIER.Require(IsDenseList(prefix) and ForAll(prefix, IsPosInt), caller,
                   "<prefix> must be a list of positive integers");
  return SCHREIER.ChainOfReply(SCHREIER.Demand(caller, group, "group.change_base",
    rec(base := prefix, with_generators := true, format := "packed")));
end);

InstallGlobalFunction(SchreierSift, function(group, perm)
  local reply;
  SCHREIER.Require(IsPerm(perm), "SchreierSift", "<g> must be a permutation");
  reply := SCHREIER.Demand("SchreierSift", group, "group.sift",
                           rec(permutation := perm, format := "packed"));
  return rec(member := reply.member, level := reply.level,
             residue := SCHREIER.Unpack(reply.residue));
end);

# A word given by signed indices, as alternating indices and exponents.
SCHREIER.WithExponents := function(word)
  if IsEmpty(word) then
    return [1, 0];
  fi;
  return Concatenation(List(word, letter -> [AbsInt(letter), SignInt(letter)]));
end;

InstallGlobalFunction(SchreierWord, function(group, perm)
  local reply, lines;
  SCHREIER.Require(IsPerm(perm), "SchreierWord", "<g> must be a permutation");
  reply := SCHREIER.Demand("SchreierWord", group, "group.word", rec(permutation := perm));
  if not reply.member then
    return fail;
  fi;
  lines := List(reply.program, SCHREIER.WithExponents);
  return StraightLineProgram(lines, Maximum(1, Length(GeneratorsOfGroup(group))));
end);

InstallGlobalFunction(SchreierPresentation, function(group)
  local reply, free, family, presented;
  reply := SCHREIER.Demand("SchreierPresentation", group, "group.presentation",
                           rec(format := "packed"));
  free := FreeGroup(Length(reply.generators));
  family := FamilyObj(One(free));
  presented := free / List(reply.relators, word ->
    AssocWordByLetterRep(family, FreelyReducedLetterRepWord(word)));
  SetSchreierPresentationImages(presented, List(reply.generators, SCHREIER.Unpack));
  return presented;
end);

InstallGlobalFunction(SchreierProbableSize, function(group, rest...)
  local caller, params, bound;
  caller := "SchreierProbableSize";
  params := rec(certainty := "probable");
  bound := SCHREIER.OptionalArgument(caller, rest, fail);
  if bound <> fail then
    SCHREIER.Require((IsRat(bound) or IsFloat(bound)) and 0. < Float(bound) and Float(bound) < 1.,
                     caller, "<errorBound> must be a number between 0 and 1");
    params.error_bound := Float(bound);
  fi;
  return SCHREIER.IntFromDecimal(SCHREIER.Demand(caller, group, "group.order", params).order);
end);

InstallGlobalFunction(SchreierShare, function(group, name)
  SCHREIER.Demand("SchreierShare", group, "group.name",
                  SCHREIER.NameParams("SchreierShare", name));
end);

InstallGlobalFunction(SchreierOpen, function(name)
  local params;
  params := SCHREIER.NameParams("SchreierOpen", name);
  params.transient := true;
  return SCHREIER.ResultFor("SchreierOpen", SCHREIER.WithLink(function(link)
    local opened, described, group;
    opened := SCHREIER.Call(link, "group.open", params);
    if IsBound(opened.error) then
      return opened;
    fi;
    described := SCHREIER.Call(link, "group.info",
      rec(handle := opened.result.handle, with_generators := true, format := "packed"));
    if IsBound(described.error) then
      return described;
    fi;
    group := GroupWithGenerators(List(described.result.generators, SCHREIER.Unpack), ());
    SCHREIER.Adopt(link, group, opened.result.handle);
    return rec(result := group);
  end));
end);

InstallGlobalFunction(SchreierNames, function()
  return Set(SCHREIER.ResultFor("SchreierNames", SCHREIER.Request("group.list", rec())).groups,
             entry -> entry.name);
end);

InstallGlobalFunction(SchreierUnshare, function(name)
  SCHREIER.ResultFor("SchreierUnshare",
    SCHREIER.Request("group.unname", SCHREIER.NameParams("SchreierUnshare", name)));
end);
