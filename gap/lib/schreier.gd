# The package's internals all live in this record. None of them is a stable interface.
BindGlobal("SCHREIER", rec());

DeclareUserPreference(rec(
  package := "Schreier",
  name := "MinDegree",
  description := ["With a number, calls are forwarded to the schreier daemon for exactly \
those groups that move at least so many points; 0 forwards all, and infinity none. With \
\"auto\", they are forwarded when that is expected to save time."],
  default := "auto",
  check := value -> value = "auto" or value = infinity or IsInt(value) and value >= 0,
));

#! @Chapter Functions
#! @ChapterLabel Functions

#! @Section The daemon

#! @Arguments
#! @Returns a record
#! @Description
#! Describes the session, without starting a daemon.
#! The component <C>forwarded</C> counts the calls that the daemon has answered, and
#! <C>sifted</C> the membership tests answered inside &GAP; from a chain that the daemon gave it.
#! <C>connected</C> says whether there is a daemon at present. If there is, <C>daemon</C> is
#! the path of its binary or its address, <C>version</C> is its version, and <C>handles</C>
#! is the number of groups that it holds for this session.
#! @BeginExampleSession
#! gap> before := SchreierStatus().forwarded;;
#! gap> Size(Group(GeneratorsOfGroup(PSL(2, 1009))));
#! 513621360
#! gap> SchreierStatus().forwarded > before;
#! true
#! @EndExampleSession
DeclareGlobalFunction("SchreierStatus");

#! @Arguments host, port[, token]
#! @Returns <K>true</K>
#! @Description
#! Uses the daemon started with <C>schreier serve --tcp </C><A>host</A><C>:</C><A>port</A> from
#! now on. The string <A>token</A> is needed if that daemon was given one. If the daemon
#! cannot be reached, or refuses the token, this is an error and the session stays as it was.
#! A connection that breaks later is made again at the next call.
#! @BeginLogSession
#! gap> SchreierConnect("127.0.0.1", 7700);
#! true
#! @EndLogSession
DeclareGlobalFunction("SchreierConnect");

#! @Arguments
#! @Description
#! Ends the session's own daemon, which frees its memory, or leaves a shared one.
#! The next forwarded call starts a new daemon, and looks for the binary afresh.
DeclareGlobalFunction("SchreierDisconnect");

#! @Description
#! Level 1 shows each forwarded call. Level 2 adds progress, the time taken and the methods
#! of proof. The default is 0.
DeclareInfoClass("InfoSchreier");

#! @Section Chains, words and presentations
#! These functions always ask the daemon, whatever the degree, and it is an error if there
#! is none.

#! @Arguments G[, prefix]
#! @Returns a record
#! @Description
#! A proven base and strong generating set of the permutation group <A>G</A>, in the components
#! <C>base</C>, <C>orbitLengths</C> and <C>strongGenerators</C>. The base starts with the
#! points in the list <A>prefix</A>, even those that are fixed. A second call with another
#! prefix is a base change: nothing is proven again.
#! @BeginExampleSession
#! gap> chain := SchreierBaseChange(MathieuGroup(11), [11, 10, 9, 8]);;
#! gap> chain.base;
#! [ 11, 10, 9, 8 ]
#! gap> chain.orbitLengths;
#! [ 11, 10, 9, 8 ]
#! @EndExampleSession
DeclareGlobalFunction("SchreierBaseChange");

#! @Arguments G, g
#! @Returns a record
#! @Description
#! Sifts the permutation <A>g</A> through the daemon's chain for <A>G</A>. The component
#! <C>member</C> says whether it lies in <A>G</A>, <C>level</C> is the number of levels that it
#! passed, and <C>residue</C> is what was left, which is the identity for a member.
#! @BeginExampleSession
#! gap> sifted := SchreierSift(Group((1,2,3), (2,3,4)), (1,2)(3,4));;
#! gap> [sifted.member, sifted.residue];
#! [ true, () ]
#! @EndExampleSession
DeclareGlobalFunction("SchreierSift");

#! @Arguments G, g
#! @Returns a straight line program, or <K>fail</K>
#! @Description
#! Writes <A>g</A> in terms of <C>GeneratorsOfGroup(</C><A>G</A><C>)</C>, so that membership can
#! be checked without trusting the daemon. The result is <K>fail</K> if <A>g</A> is not in
#! <A>G</A>. For a group with no generators the program has one input, the identity.
#! @BeginExampleSession
#! gap> G := Group((1,2,3,4,5), (1,2));;
#! gap> program := SchreierWord(G, (2,4));;
#! gap> ResultOfStraightLineProgram(program, GeneratorsOfGroup(G));
#! (2,4)
#! @EndExampleSession
DeclareGlobalFunction("SchreierWord");

#! @Arguments G
#! @Returns a finitely presented group
#! @Description
#! A finitely presented group isomorphic to <A>G</A>, on strong generators of <A>G</A>.
DeclareGlobalFunction("SchreierPresentation");

#! @Arguments F
#! @Returns a list of permutations
#! @Description
#! For a group <A>F</A> from <Ref Func="SchreierPresentation"/>, the permutations that its
#! generators stand for.
#! @BeginExampleSession
#! gap> G := Group((1,2,3,4), (1,2));;
#! gap> F := SchreierPresentation(G);;
#! gap> Size(F);
#! 24
#! gap> Group(SchreierPresentationImages(F)) = G;
#! true
#! @EndExampleSession
DeclareAttribute("SchreierPresentationImages", IsFpGroup);

#! @Arguments G[, errorBound]
#! @Returns an integer
#! @Description
#! The order of <A>G</A> without the proof, which can be much quicker. The result divides the
#! true order, and is never stored as <C>Size(</C><A>G</A><C>)</C>. The chance that it is too
#! small is at most <A>errorBound</A>, a rational or float between 0 and 1, provided that the
#! daemon's random elements are independent and uniform. The default is about
#! <M>10^{-9}</M>.
#! @BeginExampleSession
#! gap> G := Group(GeneratorsOfGroup(MathieuGroup(24)));;
#! gap> SchreierProbableSize(G, 1/10^6);
#! 244823040
#! gap> HasSize(G);
#! false
#! @EndExampleSession
DeclareGlobalFunction("SchreierProbableSize");

#! @Section Named groups
#! On a shared daemon (see <Ref Func="SchreierConnect"/>) a named group, with everything
#! proven about it, outlives the &GAP; session and is open to all who connect.

#! @Arguments G, name
#! @Description
#! Keeps <A>G</A> on the daemon under the string <A>name</A>.
DeclareGlobalFunction("SchreierShare");

#! @Arguments name
#! @Returns a permutation group
#! @Description
#! The group kept under <A>name</A>, with the generators that it was given.
DeclareGlobalFunction("SchreierOpen");

#! @Arguments
#! @Returns a set of strings
#! @Description
#! The names that the daemon knows.
DeclareGlobalFunction("SchreierNames");

#! @Arguments name
#! @Description
#! Removes <A>name</A>. Those who have opened the group keep it.
#! @BeginExampleSession
#! gap> SchreierShare(Group((1,2,3), (3,4)), "four points");
#! gap> "four points" in SchreierNames();
#! true
#! gap> SchreierOpen("four points");
#! Group([ (1,2,3), (3,4) ])
#! gap> SchreierUnshare("four points");
#! @EndExampleSession
DeclareGlobalFunction("SchreierUnshare");
