"""CONSTRUCT (A.3).

`grouping` splits the bindings into classes, `objects` builds a small graph for each class,
`assignments` gives it labels and properties, and `clause` unites these graphs.
"""
