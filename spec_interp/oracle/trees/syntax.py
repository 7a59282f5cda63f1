"""The syntax tree: a query as it was written, without positions. A kind shows its written form."""

from operator import attrgetter, itemgetter

from spec_interp.oracle.trees.shapes import (
    BOOLEAN,
    COUNT,
    LITERAL,
    STRING,
    Field,
    Format,
    Kind,
    each,
    node,
    one_of,
    optional,
    scalar,
)
from spec_interp.syntax import tree

_OPERATORS = (
    "NOT", "AND", "OR", "=", "<>", "<", "<=", ">", ">=", "IN", "NOT IN", "SUBSET", "IS NULL",
    "IS NOT NULL", "+", "-", "*", "/", "%", "^", "[]", "LIST", "SET",
)  # fmt: skip
_DIRECTION = one_of(
    {
        tree.Direction.RIGHT: "right",
        tree.Direction.LEFT: "left",
        tree.Direction.UNDIRECTED: "undirected",
        tree.Direction.BOTH: "both",
    }
)

_NAME = scalar(STRING.schema, attrgetter("text"))
_LABELS = each(each(_NAME))
_EXPRESSION, _QUERY, _REGEX = node("Expression"), node("Query"), node("Regex")
_EXPRESSIONS, _ENTRIES, _OBJECT = each(_EXPRESSION), each(node("entry")), node("object-construct")
_ELEMENT: dict[str, Field] = {"variable": optional(_NAME), "labels": _LABELS, "entries": _ENTRIES}
_BINDINGS: dict[str, Field] = {
    "from_": (optional(node("from")), "source"),
    "match": optional(node("match")),
}

# fmt: off
_KINDS = (
    Kind("graph-view", tree.GraphView, "GRAPH VIEW name AS (query)", name=_NAME, query=_QUERY),
    Kind("query", tree.Query, "Head clauses, if any, and then a query.",
         heads=each(node("Head")), body=_QUERY),
    Kind("graph-clause", tree.GraphClause, "GRAPH name AS (query)", name=_NAME, query=_QUERY),
    Kind("path-clause", tree.PathClause, "PATH name = block COST cost",
         name=_NAME, block=node("block"), cost=optional(_EXPRESSION)),
    Kind("graph", tree.GraphName, "The name of a graph.", name=_NAME),
    Kind("set-operation", tree.SetOperation, "left operator right",
         operator=one_of(["UNION", "INTERSECT", "MINUS"]), left=_QUERY, right=_QUERY),

    Kind("from", tree.From, "FROM table WHERE where", table=_NAME, where=optional(_EXPRESSION)),
    Kind("match", tree.Match, "MATCH block optionals",
         block=node("block"), optionals=each(node("optional"))),
    Kind("optional", tree.OptionalBlock, "OPTIONAL block, or OPTIONAL (block) WHERE filter",
         block=node("block"), filter=optional(_EXPRESSION)),
    Kind("block", tree.Block, "patterns WHERE where",
         patterns=each(node("pattern")), where=optional(_EXPRESSION)),
    Kind("pattern", tree.Pattern, "A chain ON a graph. Link i lies between nodes i and i + 1.",
         nodes=each(node("node-pattern")), links=each(node("LinkPattern")), on=optional(_QUERY)),
    Kind("node-pattern", tree.NodePattern, "(variable :A|B:C {entries}); labels is [[A, B], [C]].",
         **_ELEMENT),
    Kind("edge-pattern", tree.EdgePattern, "-[variable labels {entries}]->",
         direction=_DIRECTION, **_ELEMENT),
    Kind("path-pattern", tree.PathPattern,
         "-/k SHORTEST @variable labels {entries} <regex> COST cost/->; k is null for ALL.",
         direction=_DIRECTION, **_ELEMENT, regex=optional(_REGEX), stored=BOOLEAN,
         k=optional(COUNT), disjunct=BOOLEAN, cost=optional(_NAME)),
    Kind("entry", tree.Entry, "key = value in a pattern, key := value in a construct.",
         key=_NAME, value=_EXPRESSION),

    Kind("edge-symbol", tree.EdgeLabel, ":l|m, with ! if negated and ^ if inverse.",
         labels=each(_NAME), negated=BOOLEAN, inverse=BOOLEAN),
    Kind("any-edge", tree.AnyEdge, "_"),
    Kind("node-symbol", tree.NodeLabel, "!label", label=_NAME),
    Kind("view-symbol", tree.ViewName, "~name", name=_NAME),
    Kind("concatenation", tree.Concatenation, "r s", operands=(each(_REGEX), "parts")),
    Kind("alternation", tree.Alternation, "r | s", operands=(each(_REGEX), "parts")),
    Kind("repetition", tree.Repetition, "r*, r+, r? or r*{least..most}; most is null for no bound.",
         operand=(_REGEX, "body"), least=COUNT, most=optional(COUNT)),

    Kind("literal", tree.Constant, "A literal or NULL, as in the core tree.", **LITERAL),
    Kind("parameter", tree.Parameter, "$name or ?2; a bare ? has its number.", name=STRING),
    Kind("variable", tree.Variable, "A variable or an alias.", name=STRING),
    Kind("property", tree.Property, "subject.key", subject=_EXPRESSION, key=_NAME),
    Kind("label-test", tree.LabelTest, "subject:A|B:C", subject=_EXPRESSION, labels=_LABELS),
    Kind("operation", tree.Operation, "An operator; [] is a[i], LIST is [a, b] and SET is {a, b}.",
         operator=one_of(_OPERATORS), operands=_EXPRESSIONS),
    Kind("call", tree.Call, "function(DISTINCT arguments) or function(*), named in lower case.",
         function=_NAME, arguments=_EXPRESSIONS, distinct=BOOLEAN, star=BOOLEAN),
    Kind("cast", tree.Cast, "CAST(subject AS type), the type in lower case.",
         subject=_EXPRESSION, type=_NAME),
    Kind("case", tree.Case, "CASE subject branches ELSE otherwise END",
         subject=optional(_EXPRESSION), branches=each(node("branch")),
         otherwise=optional(_EXPRESSION)),
    Kind("branch", tuple, "WHEN when THEN value",
         when=(_EXPRESSION, itemgetter(0)), value=(_EXPRESSION, itemgetter(1))),
    Kind("pattern-condition", tree.PatternCondition, "A pattern as a condition.",
         pattern=node("pattern")),
    Kind("exists", tree.Exists, "EXISTS (query)", query=_QUERY),
    Kind("scalar", tree.Subquery, "(query) as a value.", query=_QUERY),

    Kind("construct", tree.Construct, "CONSTRUCT items updates FROM … MATCH …",
         items=each(node("Construct")), updates=each(node("Update")), **_BINDINGS),
    Kind("construct-pattern", tree.ConstructPattern,
         "A chain WHEN when. Link i lies between nodes i and i + 1.",
         nodes=each(_OBJECT), links=each(node("LinkConstruct")), when=optional(_EXPRESSION)),
    Kind("object-construct", tree.ObjectConstruct, "variable =copy GROUP group labels {entries}",
         variable=optional(_NAME), copy=optional(_NAME), group=_EXPRESSIONS, labels=each(_NAME),
         entries=_ENTRIES),
    Kind("edge-construct", tree.EdgeConstruct, "-[object]->", direction=_DIRECTION, object=_OBJECT),
    Kind("path-construct", tree.PathConstruct, "-/object/->, with @ if stored.",
         direction=_DIRECTION, object=_OBJECT, stored=BOOLEAN),
    Kind("set-property", tree.SetProperty, "SET variable.key := value",
         variable=_NAME, key=_NAME, value=_EXPRESSION),
    Kind("set-label", tree.SetLabel, "SET variable:label", variable=_NAME, label=_NAME),
    Kind("remove-property", tree.RemoveProperty, "REMOVE variable.key", variable=_NAME, key=_NAME),
    Kind("remove-label", tree.RemoveLabel, "REMOVE variable:label", variable=_NAME, label=_NAME),

    Kind("select", tree.Select, "SELECT and its clauses; no items is *.",
         distinct=BOOLEAN, items=each(node("item")), **_BINDINGS, group_by=each(node("item")),
         having=_EXPRESSIONS, order_by=each(node("sort-key")), limit=optional(_EXPRESSION),
         offset=optional(_EXPRESSION)),
    Kind("item", tree.Item, "value AS alias; text is the value as it was written.",
         value=_EXPRESSION, alias=optional(_NAME), text=STRING),
    Kind("sort-key", tree.SortKey, "value ASC or value DESC",
         value=_EXPRESSION, descending=BOOLEAN),
)
# fmt: on

SYNTAX_TREE = Format(
    "G-CORE syntax tree",
    1,
    Kind("script", tree.Script, "Statements, parted by ;", statements=each(node("Statement"))),
    _KINDS,
    groups={
        "Statement": "query graph-view",
        "Head": "graph-clause path-clause",
        "Query": "query construct select set-operation graph part",
        "LinkPattern": "edge-pattern path-pattern",
        "Regex": "edge-symbol any-edge node-symbol view-symbol concatenation alternation"
        " repetition part",
        "Expression": "literal parameter variable property label-test operation call cast case"
        " pattern-condition exists scalar part",
        "Construct": "construct-pattern graph query",
        "LinkConstruct": "edge-construct path-construct",
        "Update": "set-property set-label remove-property remove-label",
    },
)
