"""The denotational semantics of the paper's appendix: one short function per rule.

A module or folder holds one chapter of semantics/. Each function is tagged with the id of its rule
there, and its docstring has the formula and says in one sentence what it means.

The names are the paper's: `mu` is a binding μ, `omega` a set of bindings Ω, `group` a class Ω′,
`alpha` a basic pattern α, `xi` an expression ξ, `r` a regular expression, `g` an object construct.
`ctx` is the context: the default graph G, and all else that the paper assumes to be given.

Read `Bindings` as a set, `Bag` as a list and `Queue` as a priority queue: they also keep the limits
on size, time and memory. A `span` is a place in the query, and serves only messages.
"""
