# A link carries lines to and from one daemon: a child process over two pipes, or a socket.
# The functions that open one return a string that says why, if they cannot.
#
# Signal handling belongs to the process, which may be Sage, and its children inherit it. So
# nothing here changes it, or calls a function of IO that does, such as IO_fork.

SCHREIER.NewLink := function(input, output, name)
  IO_fcntl(input, IO.F_SETFD, 1);  # close on exec
  IO_fcntl(output, IO.F_SETFD, 1);
  IO_fcntl(output, IO.F_SETFL, IO.O_NONBLOCK);
  return rec(input := input, output := output, name := name, owner := IO_getpid(),
             open := true, inbox := "", scanned := 0, lastId := 0, resting := true);
end;

SCHREIER.SystemError := {} -> LastSystemError().message;

SCHREIER.IsProgram := path -> IsExecutableFile(path) = true and IsDirectoryPath(path) <> true;

# The path of the binary, or fail.
SCHREIER.Binary := function()
  local path, folder;
  path := IO_getenv("SCHREIER_BIN");
  if path = fail or path = "" then
    folder := GAPInfo.PackagesLoaded.schreier[1];
    path := Filename(Directory(folder), "bin/schreier");
    if SCHREIER.IsProgram(path) then
      return path;
    fi;
    path := "schreier";
  fi;
  if '/' in path then
    return path;
  fi;
  return Filename(DirectoriesSystemPrograms(), path);
end;

# IO_fork copies GAP's page tables, which takes ten milliseconds and more. GAP's own process
# streams spawn without that. They talk through a pseudo-terminal, though, so a shell puts our
# pipes in its place. Where there is a setsid, Ctrl-C does not end the daemon and all it knows.
SCHREIER.Launcher := """
  detach=; command -v setsid >/dev/null && detach=setsid
  exec $detach "$0" serve --stdio </dev/fd/$1 >/dev/fd/$2""";

SCHREIER.StartChild := function()
  local binary, requests, replies, link;
  binary := SCHREIER.Binary();
  if binary = fail then
    return "the schreier binary is not in SCHREIER_BIN, in the package or on PATH";
  elif not SCHREIER.IsProgram(binary) then
    return Concatenation(binary, " is not a program that can be run");
  fi;
  requests := IO_pipe();
  replies := IO_pipe();
  if requests = fail or replies = fail then
    return Concatenation("no pipe to the daemon: ", SCHREIER.SystemError());
  fi;
  link := SCHREIER.NewLink(replies.toread, requests.towrite, binary);
  link.process := InputOutputLocalProcess(DirectoryCurrent(), "/bin/sh",
    ["-c", SCHREIER.Launcher, binary, String(requests.toread), String(replies.towrite)]);
  # While the pipe has a reader, no write to it raises SIGPIPE. A dead daemon shows at the other.
  link.spareReader := requests.toread;
  IO_fcntl(link.spareReader, IO.F_SETFD, 1);
  IO_close(replies.towrite);
  if link.process = fail then
    Unbind(link.process);
    SCHREIER.Close(link);
    return Concatenation(binary, " could not be started");
  fi;
  return link;
end;

SCHREIER.OpenSocket := function(remote)
  local name, found, socket, reason, link;
  name := Concatenation(remote.host, ":", String(remote.port));
  found := IO_gethostbyname(remote.host);
  if found = fail then
    return Concatenation("the host ", remote.host, " is unknown");
  fi;
  socket := IO_socket(IO.PF_INET, IO.SOCK_STREAM, 0);
  if socket = fail then
    return Concatenation("no socket for ", name, ": ", SCHREIER.SystemError());
  elif IO_connect(socket, IO_make_sockaddr_in(found.addr[1], remote.port)) = fail then
    reason := SCHREIER.SystemError();
    IO_close(socket);
    return Concatenation("no daemon answers at ", name, ": ", reason);
  fi;
  IO_setsockopt(socket, 6, 1, "\001\000\000\000");  # IPPROTO_TCP, TCP_NODELAY: IO lacks the names
  link := SCHREIER.NewLink(socket, socket, name);
  link.remote := remote;
  return link;
end;

# In a forked GAP this closes the copies only, and leaves the parent's daemon alone.
SCHREIER.Close := function(link)
  local descriptors;
  if not link.open then
    return;
  fi;
  descriptors := Set([link.input, link.output]);
  if IsBound(link.spareReader) then
    Add(descriptors, link.spareReader);
  fi;
  # Code that resumes after a break loop must not reach whatever reuses these numbers.
  link.open := false;
  link.input := -1;
  link.output := -1;
  Perform(descriptors, IO_close);
  if IsBound(link.process) and link.owner = IO_getpid() then
    CloseStream(link.process);
  fi;
end;

SCHREIER.WouldBlock := {} -> LastSystemError().number in [IO.EAGAIN, IO.EINTR];

# Adds to the inbox what has arrived. Returns false when the other side is gone.
SCHREIER.Fill := function(link)
  local count;
  count := IO_read(link.input, link.inbox, Length(link.inbox),
                   Maximum(2048, 4 * Length(link.inbox)));
  if count = fail then
    return SCHREIER.WouldBlock();
  fi;
  return count > 0;
end;

SCHREIER.IsReadable := function(link, microseconds)
  return link.open and IO_select([link.input], [], [], 0, microseconds) = 1;
end;

# MSG_NOSIGNAL, for which IO lacks the name. With it a closed socket is an error, and not SIGPIPE.
if ARCH_IS_MAC_OS_X() then
  SCHREIER.NoSignal := 2 ^ 19;
else
  SCHREIER.NoSignal := 2 ^ 14;
fi;

# The number of bytes of <text>, after the first <sent>, that could be written, or fail.
SCHREIER.WriteSome := function(link, text, sent)
  if IsBound(link.remote) then
    return IO_send(link.output, text, sent, Length(text) - sent, SCHREIER.NoSignal);
  fi;
  return IO_write(link.output, text, sent, Length(text) - sent);
end;

# Returns false when the other side is gone.
SCHREIER.Write := function(link, text)
  local sent, count, readable;
  sent := 0;
  while sent < Length(text) do
    count := SCHREIER.WriteSome(link, text, sent);
    if count <> fail then
      sent := sent + count;
    elif not link.open or not SCHREIER.WouldBlock() then
      return false;
    else
      # The daemon may not read on until we take a reply off its hands.
      readable := [link.input];
      if IO_select(readable, [link.output], [], 0, 100000) <> fail
          and readable[1] <> fail and not SCHREIER.Fill(link) then
        return false;
      fi;
    fi;
  od;
  return true;
end;

# Takes the first whole line out of the inbox, or returns fail.
SCHREIER.TakeLine := function(link)
  local line, stop;
  line := link.inbox;
  stop := Position(line, '\n', link.scanned);
  if stop = fail then
    link.scanned := Length(line);
    return fail;
  fi;
  link.inbox := "";
  link.scanned := 0;
  if stop < Length(line) then
    Append(link.inbox, line{[stop + 1 .. Length(line)]});
    line := line{[1 .. stop]};
  fi;
  return line;
end;
