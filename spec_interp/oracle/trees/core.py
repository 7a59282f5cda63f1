"""The core tree. semantics/tree.md explains each kind and field; a kind names its rule here."""

from operator import itemgetter

from spec_interp.model.values import Edge, Node, Path
from spec_interp.oracle.trees.shapes import (
    BOOLEAN,
    COUNT,
    LITERAL,
    STRING,
    Field,
    Format,
    Kind,
    each,
    listed,
    node,
    one_of,
    optional,
    scalar,
)
from spec_interp.syntax import core
from spec_interp.syntax.signatures import AGGREGATES, FUNCTIONS

_OPERATORS = (
    "NOT", "=", "<", "<=", ">", ">=", "IN", "SUBSET", "IS NULL",
    "+", "-", "*", "/", "%", "^", "NEGATE", "[]", "LIST", "SET", "CAST",
)  # fmt: skip
_APPLIED = one_of([*_OPERATORS, *(name for name in FUNCTIONS if name != "coalesce")])

_STRINGS = each(STRING)
_SET = scalar({**_STRINGS.schema, "uniqueItems": True}, sorted)
_LABELS = each(_SET)
_SORT = one_of({Node: "node", Edge: "edge", Path: "path"}), "kind"
_VIEW = listed("path_views")
_EXPRESSION, _QUERY, _REGEX = node("Expression"), node("Query"), node("Regex")
_EXPRESSIONS, _GROUPED, _HEADS = each(_EXPRESSION), node("grouped"), each(node("Head"))
_ASSIGNMENTS = node("assignments")
_FIRST, _SECOND = itemgetter(0), itemgetter(1)
_ENDS: dict[str, Field] = {"from_": (STRING, "x"), "to": (STRING, "y"), "directed": BOOLEAN}
_PATH: dict[str, Field] = {"variable": (STRING, "w"), **_ENDS}

# fmt: off
_KINDS = (
    Kind("statement", core.Query, "queries.script", heads=_HEADS, query=(_QUERY, "body")),
    Kind("graph-clause", core.GraphClause, "queries.head",
         graph=(node("graph"), "gid"), query=_QUERY),
    Kind("use", core.PathClause, "queries.head", view=_VIEW, locations=each(node("Location"))),
    Kind("graph", core.GraphId, "queries.body", name=STRING, number=COUNT),
    Kind("set-operation", core.SetOperation, "queries.body",
         operator=one_of(["UNION", "INTERSECT", "MINUS"]), left=_QUERY, right=_QUERY),

    Kind("match", core.Match, "match.clause",
         from_=(optional(node("from")), "source"), block=node("block"),
         optionals=each(node("block")), filter=optional(_EXPRESSION)),
    Kind("from", core.From, "tables.from",
         table=STRING, columns=_STRINGS, row=STRING, where=optional(_EXPRESSION)),
    Kind("block", core.Block, "match.full-pattern",
         patterns=each(node("located")), where=optional(_EXPRESSION)),
    Kind("located", core.Located, "match.location",
         location=node("Location"), patterns=each(node("Pattern"))),
    Kind("default-graph", core.Default, "match.location"),
    Kind("home-of", core.HomeOf, "match.location", variables=_STRINGS),
    Kind("node-pattern", core.NodePattern, "match.node", variable=(STRING, "x"), labels=_LABELS),
    Kind("edge-pattern", core.EdgePattern, "match.edge",
         variable=(STRING, "z"), **_ENDS, labels=_LABELS),
    Kind("property-pattern", core.PropertyPattern, "match.property",
         variable=(STRING, "x"), sort=_SORT, key=STRING, member=(STRING, "v")),
    Kind("computed-path", core.PathPattern, "match.path",
         **_PATH, regex=_REGEX, k=COUNT, cost=optional(STRING), site=COUNT),
    Kind("all-paths", core.AllPathsPattern, "match.all-paths", **_PATH, regex=_REGEX),
    Kind("stored-path", core.StoredPathPattern, "match.stored-path",
         **_PATH, labels=_LABELS, regex=optional(_REGEX), k=optional(COUNT), cost=optional(STRING)),

    Kind("edge-symbol", core.EdgeSymbol, "paths.step",
         labels=_SET, negated=BOOLEAN, inverse=BOOLEAN),
    Kind("node-symbol", core.NodeSymbol, "paths.step", label=STRING),
    Kind("view-symbol", core.ViewSymbol, "paths.step", view=_VIEW),
    Kind("concatenation", core.Concatenation, "paths.automaton", operands=(each(_REGEX), "parts")),
    Kind("alternation", core.Alternation, "paths.automaton", operands=(each(_REGEX), "parts")),
    Kind("repetition", core.Repetition, "desugar.regex",
         operand=(_REGEX, "body"), least=COUNT, most=optional(COUNT)),
    Kind("path-view", core.PathView, "views.segments",
         name=STRING, heads=_HEADS, block=(node("block"), "match.block"), start=STRING,
         links=each(node("link")), cost=_EXPRESSION),
    Kind("link", core.Link, "views.walk", variable=STRING, node=STRING, leftward=BOOLEAN),

    Kind("literal", core.Constant, "expressions.value", **LITERAL),
    Kind("parameter", core.Parameter, "expressions.parameter", name=STRING),
    Kind("variable", core.Variable, "expressions.variable", name=STRING),
    Kind("property", core.Property, "expressions.property", subject=_EXPRESSION, key=STRING),
    Kind("label-test", core.HasLabels, "expressions.label", subject=_EXPRESSION, labels=_LABELS),
    Kind("application", core.Apply, "expressions.value", function=_APPLIED, operands=_EXPRESSIONS),
    Kind("connective", core.Connective, "expressions.connective",
         operator=one_of(["AND", "OR"]), operands=_EXPRESSIONS),
    Kind("case", core.Case, "expressions.case",
         subject=optional(_EXPRESSION), branches=each(node("branch")), otherwise=_EXPRESSION),
    Kind("branch", tuple, "expressions.case",
         when=(_EXPRESSION, _FIRST), value=(_EXPRESSION, _SECOND)),
    Kind("coalesce", core.Coalesce, "expressions.coalesce", operands=_EXPRESSIONS),
    Kind("exists", core.Exists, "expressions.exists", query=_QUERY, outer=_SET),
    Kind("scalar", core.Scalar, "expressions.scalar", query=node("select"), outer=_SET),
    Kind("grouped", core.Grouped, "aggregates.group",
         expression=(_EXPRESSION, "value"), aggregates=each(node("aggregate"))),
    Kind("aggregate", core.Aggregate, "aggregates.operands",
         variable=STRING, function=one_of(AGGREGATES), operand=optional(_EXPRESSION),
         distinct=BOOLEAN),

    Kind("construct", core.Construct, "construct.clause",
         match=node("match"), new=(each(node("new")), "news"), items=each(node("Construct")),
         site=COUNT),
    Kind("new", core.New, "construct.extend",
         variable=STRING, sort=_SORT, on=_STRINGS, group=optional(_EXPRESSIONS)),
    Kind("basic-construct", core.BasicConstruct, "construct.basic",
         objects=each(node("ObjectConstruct")), when=optional(_GROUPED)),
    Kind("node-construct", core.NodeConstruct, "construct.node",
         variable=STRING, assignments=_ASSIGNMENTS),
    Kind("edge-construct", core.EdgeConstruct, "construct.edge",
         variable=STRING, **_ENDS, assignments=_ASSIGNMENTS),
    Kind("path-construct", core.PathConstruct, "construct.path",
         variable=STRING, assignments=_ASSIGNMENTS),
    Kind("projection", core.Projection, "construct.projection", variable=STRING),
    Kind("assignments", core.Assignments, "construct.labels",
         copies=_STRINGS, labels=_SET, properties=each(node("assignment")), removed_labels=_SET,
         removed_keys=_SET),
    Kind("assignment", tuple, "construct.properties",
         key=(STRING, _FIRST), value=(_GROUPED, _SECOND)),

    Kind("select", core.Select, "tables.select",
         match=node("match"), aliases=each(node("alias")), keys=optional(_EXPRESSIONS),
         items=each(node("item")), having=optional(_GROUPED), order=each(node("sort-key")),
         distinct=BOOLEAN, offset=optional(_EXPRESSION), limit=optional(_EXPRESSION)),
    Kind("alias", tuple, "tables.groups",
         variable=(STRING, _FIRST), expression=(_EXPRESSION, _SECOND)),
    Kind("item", core.Item, "tables.row", name=STRING, value=_GROUPED, alias=optional(STRING)),
    Kind("sort-key", tuple, "tables.order",
         value=(_GROUPED, _FIRST), descending=(BOOLEAN, _SECOND)),
)
# fmt: on

CORE_TREE = Format(
    "G-CORE core tree",
    1,
    Kind(
        "core-script",
        core.Script,
        "queries.script",
        tables=_SET,
        statements=each(node("statement")),
    ),
    _KINDS,
    groups={
        "Head": "graph-clause use",
        "Query": "construct select set-operation graph part",
        "Location": "graph default-graph home-of",
        "Pattern": "node-pattern edge-pattern property-pattern computed-path all-paths stored-path",
        "Regex": "edge-symbol node-symbol view-symbol concatenation alternation repetition part",
        "Expression": "literal parameter variable property label-test application connective case"
        " coalesce exists scalar part",
        "Construct": "basic-construct graph",
        "ObjectConstruct": "node-construct edge-construct path-construct projection",
    },
    lists={"path_views": "path-view"},
    # An item is also a key and an alias of its SELECT, so nested subqueries would multiply.
    shared=("exists", "scalar"),
)
