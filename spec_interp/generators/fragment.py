"""Which parts of the language a generator may use."""

from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Fragment:
    """With no switch on: one graph whose nodes and edges have one label each and integers, strings
    or booleans as properties; and a SELECT of such values over fixed patterns, with comparisons,
    label tests, IS NULL, NOT, AND and OR."""

    size: int = 5  # the most nodes in a graph

    # Data
    floats: bool = False
    temporals: bool = False
    several_labels: bool = False  # or none
    collections: bool = False  # multi-valued properties, sets, lists, NULL, IN, SUBSET, COLLECT
    mixed_kinds: bool = False  # values of several kinds under one key, or in one comparison
    stored_paths: bool = False
    several_graphs: bool = False  # and ON
    tables: bool = False  # and FROM
    parameters: bool = False

    # MATCH
    optional: bool = False
    shared_optionals: bool = False  # patterns that use a variable of an earlier OPTIONAL
    unrolling: bool = False  # {key = variable}
    reachability: bool = False  # -/<:label*>/-> and -/<:label+>/->
    repetition: bool = False  # -/<:label*{m..n}>/->
    costs: bool = False  # COST of a path
    regexes: bool = False  # all the other regular expressions
    walks: bool = False  # path variables, k SHORTEST and ALL
    views: bool = False  # PATH

    # Expressions
    arithmetic: bool = False
    functions: bool = False  # and CAST
    case: bool = False  # and coalesce
    exists: bool = False  # and patterns as conditions
    scalar_subqueries: bool = False
    failures: bool = False  # now and then, an expression that may fail

    # Results
    objects: bool = False  # nodes, edges and paths as cells, and in order
    aggregates: bool = False  # and GROUP BY and HAVING
    aliases: bool = False  # read by later items, HAVING and ORDER BY
    distinct: bool = False
    order_by: bool = False
    limit: bool = False  # and OFFSET
    construct: bool = False  # and set operations, GRAPH and GRAPH VIEW


_SWITCHES: dict[str, Any] = {field.name: True for field in fields(Fragment) if field.type is bool}
WHOLE = Fragment(**_SWITCHES)
