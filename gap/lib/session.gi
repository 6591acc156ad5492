# The GAP session's one daemon: reaching it at first use, and carrying on when it is gone.
#
# SCHREIER.link     the current link, or fail
# SCHREIER.remote   rec(host, port, token) after SchreierConnect, else fail
# SCHREIER.broken   why no child is tried any more, else fail

SCHREIER.Protocol := 1;
SCHREIER.link := fail;
SCHREIER.remote := fail;
SCHREIER.forwarded := 0;
SCHREIER.sifted := 0;

SCHREIER.ForgetTrouble := function()
  SCHREIER.broken := fail;
  SCHREIER.warned := [];
end;

CallAndInstallPostRestore(function()
  # The descriptors in a saved workspace belong to another process, so nothing is closed.
  if SCHREIER.link <> fail then
    SCHREIER.link.open := false;
    SCHREIER.link := fail;
  fi;
  SCHREIER.ForgetTrouble();
end);

SCHREIER.WarnOnce := function(topic, message)
  if not topic in SCHREIER.warned then
    Add(SCHREIER.warned, topic);
    Info(InfoWarning, 1, "Schreier: ", message);
  fi;
end;

# Whether there is a link that this process may use. A forked GAP gets a link of its own.
SCHREIER.HasLink := function()
  if SCHREIER.link = fail then
    return false;
  elif SCHREIER.link.owner <> IO_getpid() then
    SCHREIER.Close(SCHREIER.link);
  else
    SCHREIER.Abandon(SCHREIER.link);
  fi;
  return SCHREIER.link.open;
end;

# Like HasLink, but looks whether the daemon is still at the other end.
SCHREIER.IsLinkAlive := {} -> SCHREIER.HasLink()
  and (not SCHREIER.IsReadable(SCHREIER.link, 0) or SCHREIER.Fill(SCHREIER.link));

SCHREIER.UseLink := function(link)
  SCHREIER.WatchHandles(link);
  SCHREIER.link := link;
end;

# The link, or a string that says why there is none. A child is only spawned here: it starts
# up while the first request is being packed.
SCHREIER.Link := function()
  local link;
  if SCHREIER.IsLinkAlive() then
    return SCHREIER.link;
  elif SCHREIER.HasLink() then
    SCHREIER.Close(SCHREIER.link);
    if SCHREIER.remote = fail then
      SCHREIER.WarnOnce("daemon", "the daemon has ended; starting another");
    fi;
  fi;
  if SCHREIER.remote <> fail then
    link := SCHREIER.OpenSocket(SCHREIER.remote);
  elif SCHREIER.broken <> fail then
    return SCHREIER.broken;
  else
    link := SCHREIER.StartChild();
    if IsString(link) then
      SCHREIER.broken := link;
    fi;
  fi;
  if IsRecord(link) then
    SCHREIER.UseLink(link);
  fi;
  return link;
end;

# Why the reply <info> to server.info rules a daemon out, or fail.
SCHREIER.Mismatch := function(info)
  if not IsRecord(info) or not IsBound(info.version) or not IsBound(info.protocol) then
    return "is not a schreier daemon";
  elif info.protocol <> SCHREIER.Protocol then
    return Concatenation("has version ", String(info.version), " and speaks protocol ",
      String(info.protocol), ", but the GAP package has version ", SCHREIER.Version(),
      " and speaks protocol ", String(SCHREIER.Protocol),
      " (`schreier gap install` installs the package that matches a binary)");
  fi;
  return fail;
end;

SCHREIER.Version := {} -> InstalledPackageVersion("Schreier");

# Gives the token, if any, and checks that the daemon is one that we can talk to.
SCHREIER.Greet := function(link)
  local deadline, outcome, mismatch;
  deadline := NanosecondsSinceEpoch() + 20 * 10 ^ 9;
  outcome := rec();
  if IsBound(link.remote) and link.remote.token <> fail then
    outcome := SCHREIER.Exchange(link,
      SCHREIER.NewRequest(link, "server.authenticate", rec(token := link.remote.token)),
      deadline);
  fi;
  if not IsBound(outcome.error) then
    outcome := SCHREIER.Exchange(link, SCHREIER.NewRequest(link, "server.info", rec()),
                                 deadline);
  fi;
  if IsBound(outcome.error) then
    if IsInt(outcome.error.code) then
      return SCHREIER.Failure("lost", Concatenation("refused us: ", outcome.error.message));
    fi;
    return outcome;
  fi;
  mismatch := SCHREIER.Mismatch(outcome.result);
  if mismatch <> fail then
    return SCHREIER.Failure("lost", mismatch);
  elif outcome.result.version <> SCHREIER.Version() then
    SCHREIER.WarnOnce("version", Concatenation("the daemon has version ",
      String(outcome.result.version), " and the GAP package has version ", SCHREIER.Version(),
      "; `schreier gap install` installs the package that matches a binary"));
  fi;
  link.info := outcome.result;
  return outcome;
end;

# The outcome of one request on <link>.
SCHREIER.Call := function(link, method, params)
  local request, outcome;
  request := SCHREIER.NewRequest(link, method, params);
  outcome := rec();
  if not IsBound(link.info) then
    outcome := SCHREIER.Greet(link);
  fi;
  if not IsBound(outcome.error) then
    outcome := SCHREIER.Exchange(link, request, infinity);
  fi;
  if IsBound(outcome.error) and outcome.error.code = "lost" then
    SCHREIER.Close(link);
    outcome.error.message := Concatenation("the daemon (", link.name, ") ",
                                           outcome.error.message);
    if not IsBound(link.info) and not IsBound(link.remote) then
      SCHREIER.broken := outcome.error.message;
    fi;
  fi;
  return outcome;
end;

# Runs <attempt>, a function from a link to an outcome, anew after each interruption.
SCHREIER.WithLink := function(attempt)
  local link, outcome;
  repeat
    link := SCHREIER.Link();
    if IsString(link) then
      return SCHREIER.Failure("lost", link);
    fi;
    outcome := attempt(link);
  until IsBound(outcome.result) or outcome.error.code <> "interrupted";
  return outcome;
end;

SCHREIER.Request := {method, params} ->
  SCHREIER.WithLink(link -> SCHREIER.Call(link, method, params));
