# Forwarding a call: the count, the log, stated orders, and when GAP takes over.

SCHREIER.InvalidParams := -32602;

# Asks on behalf of the GAP function <caller>, and keeps the count and the log.
SCHREIER.AskFor := function(caller, group, method, params)
  local start, outcome;
  Info(InfoSchreier, 1, "forwarding ", caller, " for a group of degree ",
       LargestMovedPoint(group));
  if InfoLevel(InfoSchreier) >= 2 then
    params.progress := true;
  fi;
  start := NanosecondsSinceEpoch();
  outcome := SCHREIER.Ask(group, method, params);
  if IsBound(outcome.error) then
    Info(InfoSchreier, 1, caller, " was not answered: ", outcome.error.message);
    return outcome;
  fi;
  SCHREIER.forwarded := SCHREIER.forwarded + 1;
  Info(InfoSchreier, 2, caller, " answered in ",
       QuoInt(NanosecondsSinceEpoch() - start, 10 ^ 6), " ms");
  if IsBound(outcome.result.methods) and not IsEmpty(outcome.result.methods) then
    Info(InfoSchreier, 2, "methods: ", JoinStringsWithSeparator(outcome.result.methods, ", "));
  fi;
  if IsBound(outcome.result.rests_on) then
    Info(InfoSchreier, 1, caller, " relies on the size that GAP was given, tested but not proven");
  fi;
  return outcome;
end;

# The value of <call>(), whose requests answer no call of the user's.
SCHREIER.Uncounted := function(call)
  local before, value;
  before := SCHREIER.forwarded;
  value := call();
  SCHREIER.forwarded := before;
  return value;
end;

# The certain result of <method> for <group>, or fail if GAP is to compute it.
SCHREIER.Forward := function(group, caller, method, params)
  local notes, outcome;
  notes := SCHREIER.Notes(group);
  if notes.leftToGap or (SCHREIER.broken <> fail and "daemon" in SCHREIER.warned) then
    return fail;
  fi;
  outcome := SCHREIER.AskFor(caller, group, method, params);
  if IsBound(outcome.result) then
    if IsBound(outcome.result.proven) and outcome.result.proven <> true then
      return fail;
    fi;
    return outcome.result;
  elif outcome.error.code = "lost" then
    # This group may be what ended the daemon, so the next one is not shown it.
    notes.leftToGap := IsBound(notes.link) and IsIdenticalObj(notes.link, SCHREIER.link);
    SCHREIER.WarnOnce("daemon", Concatenation(outcome.error.message, "; GAP computes by itself"));
  elif outcome.error.code = SCHREIER.InvalidParams then
    # An intransitive action, say, gets GAP's own answer or error message.
    notes.objection := outcome.error.message;
  else
    SCHREIER.WarnOnce(outcome.error.code,
                      Concatenation(outcome.error.message, "; GAP computes by itself"));
  fi;
  return fail;
end;

# Spares the daemon the proof of an order that GAP was told, as GAP spares itself. The daemon
# tests the statement with random elements, and keeps nothing that rests on it.
SCHREIER.StateOrder := function(group, params)
  local notes;
  notes := SCHREIER.Notes(group);
  if HasSize(group) and not notes.provenOrder and notes.statesOrder then
    params.order := String(Size(group));
  fi;
  return params;
end;

# As Forward, where <params> may state an order. Given a false one GAP would answer wrongly or
# never, so the user is told and the answer is proven without it.
SCHREIER.ForwardStating := function(group, caller, method, params)
  local notes, reply;
  notes := SCHREIER.Notes(group);
  Unbind(notes.objection);
  reply := SCHREIER.Forward(group, caller, method, params);
  if IsBound(notes.objection) and IsBound(params.order) then
    Unbind(params.order);
    reply := SCHREIER.Forward(group, caller, method, params);
    if reply <> fail then
      notes.statesOrder := false;
      Info(InfoWarning, 1, "Schreier: GAP was given a wrong size for this group, which ",
           caller, " ignores: ", notes.objection);
    fi;
  fi;
  return reply;
end;

# Whether GAP has the Size of <group>, once the daemon has been asked for it if need be.
SCHREIER.LearnsOrder := function(group)
  local reply;
  if not HasSize(group) then
    reply := SCHREIER.Uncounted({} -> SCHREIER.Forward(group, "Size", "group.order", rec()));
    if reply <> fail then
      SCHREIER.SetProvenOrder(group, reply.order);
    fi;
  fi;
  return HasSize(group);
end;
