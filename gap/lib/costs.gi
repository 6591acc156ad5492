# Rough costs, in nanoseconds, by which the default rule decides. They are estimated and never
# timed, so that a program takes the same way in every run.

# One product of permutations in GAP.
SCHREIER.ProductCost := degree -> 150 + QuoInt(2 * degree, 3);

# One round trip that carries so many permutations, in either direction.
SCHREIER.TripCost := {degree, perms} -> 150000 + 30 * degree * perms;

# One pass through a chain in GAP: a sift, or a random element.
SCHREIER.SiftCost := {order, degree} ->
  (QuoInt(Log2Int(order), 3) + 1) * SCHREIER.ProductCost(degree);

# No base of a group of this order and degree is much shorter.
SCHREIER.FewestLevels := {order, degree} -> QuoInt(Log2Int(order), Log2Int(degree + 2)) + 1;

# Fetching a chain and building its trees.
SCHREIER.ChainCost := {order, degree} ->
  SCHREIER.TripCost(degree, 0) + Log2Int(order) * (50000 + 40 * degree);

# Whether a chain, at about 8 bytes a point for each bit of the order, takes 512 MiB at most.
SCHREIER.ChainFits := {order, degree} -> Log2Int(order) * degree <= 2 ^ 26;
