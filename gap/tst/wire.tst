gap> START_TEST("wire.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> T := SchreierTest;;
gap> Encoded := function(value)
>      local out;
>      out := "";
>      SCHREIER.AppendJson(out, rec(value := value));
>      return out;
>    end;;
gap> Returned := value -> SCHREIER.ParseMessage(Encoded(value)).value;;

# Dense permutations travel as planes, sparse ones as cycles.
gap> Print(Encoded((1,2,3)), "\n", Encoded((7,1000)(8,9,10)), "\n");
{"value":{"planes":["BCA"]}}
{"value":"(7,1000)(8,9,10)"}
gap> perms := List([1, 2, 63, 64, 65, 4096, 4097, 65536, 65537, 262145, 100], T.RandomPerm);;
gap> Append(perms, [(1,100000), (2,500,3)(4,900), (1,64), (1,65), (1,4097) * (1,4097)]);
gap> Filtered(perms, perm -> SCHREIER.Unpack(Returned(perm)) <> perm);
[  ]
gap> SCHREIER.Unpack(rec(planes := ["AA"]));
Error, Schreier: the daemon sent a list that is not a permutation

# JSON
gap> value := rec(a := [[1, 2], [], [-3, [4]], [5, "]"]], b := "q\"\\\n\001", c := true);;
gap> Returned(value) = value;
true
gap> SCHREIER.ParseMessage(" { \"a\" : [ 1 , 2 ] , \"b\" : null , \"c\" : 1.5e1 }\r\n");
rec( a := [ 1, 2 ], b := fail, c := 15. )
gap> line := Encoded(value);;
gap> Filtered([0 .. Length(line) - 1],
>             cut -> SCHREIER.ParseMessage(line{[1 .. cut]}) <> fail);
[  ]
gap> Set(["[1]", "{\"a\":Exec(\"true\")}", "{\"a\":[1,,2]}", "{1:2}", "{}{}", "{\"a\":\"\\x\"}"],
>        SCHREIER.ParseMessage);
[ fail ]
gap> Filtered([[[1, -2], [3]], [[1]], [[1, 0], [2]], [[1], []], [[1], [], [2]], [[1], [[2]]],
>              [[1], 2, [3]], [[1], 2], [[1, [2]], [3]], [[1], ["]]"]]], x -> Returned(x) <> x);
[  ]

# Long orders
gap> ForAll([0, 10 ^ 511, 10 ^ 512 - 1, 10 ^ 512, 10 ^ 1024, 7 ^ 1819, Factorial(20000)],
>           n -> SCHREIER.IntFromDecimal(String(n)) = n);
true
gap> T.SetMinDegree("auto");
gap> STOP_TEST("wire.tst");
