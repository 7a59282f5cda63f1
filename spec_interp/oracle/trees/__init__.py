"""A query's syntax tree and its core as JSON, each with a JSON Schema (semantics/tree.md).

`syntax` and `core` spell out the two formats, name by name, in the terms of `shapes`. Other
programs rely on those names: a change that would break a reader needs a new version.
"""
