"""MATCH (A.2): `patterns` gives the bindings of one basic pattern, and `clause` combines them."""
