"""The one search for the governing truck. docs/theory.md gives the method and its bounds.

`lattice` says where one tire is solved, and how whole trucks are sums of those solutions. `scan` makes the
sums for every response, with an upper bound. `refine` takes each response that the bounds cannot rule out
to its exact peak, which `peaks` finds. `governing` is the way in.
"""
