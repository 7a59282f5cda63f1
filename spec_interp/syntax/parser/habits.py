"""Habits from Cypher and SQL, and common slips, each with the G-CORE spelling."""

import re
from typing import NamedTuple

from spec_interp.syntax.parser.tokens import Place, Token

_RESULT_FIRST = "the result comes first: `SELECT n.name MATCH (n)` or `CONSTRUCT (n) MATCH (n)`"
_BUILD = "a query builds a new graph and changes none: `CONSTRUCT (n:Person {name := 'Ada'})`"
_SUBTRACT = "a query changes no graph; leave things out with `g MINUS (CONSTRUCT (n) MATCH …)`"
_TEXT_TESTS = "write `starts_with(a, b)`, `ends_with(a, b)` or `contains(a, b)`"
_BOUNDS = "a path goes between slashes: `-/<:k+>/->`, `-/<:k*{1..3}>/->`"
_CLAUSES = "the order is MATCH, WHERE, GROUP BY, HAVING, ORDER BY, LIMIT"
_ON = "name the graph right after a pattern: `MATCH (n) ON g WHERE …`"
_EDGE = "an edge is written `-[e]->`, `<-[e]-` or `-[e]-`"

FOREIGN_WORDS = {
    "RETURN": f"there is no RETURN; {_RESULT_FIRST}",
    "WITH": "there is no WITH; name a graph with `GRAPH g AS ( … )`, or use `MATCH … ON ( query )`",
    "CREATE": _BUILD,
    "MERGE": _BUILD,
    "INSERT": _BUILD,
    "DELETE": _SUBTRACT,
    "DETACH": _SUBTRACT,
    "UNWIND": "there is no UNWIND; `MATCH (n {k = v})` binds v to each value of a property",
    "SKIP": "write `OFFSET n`",
    "EXCEPT": "write `MINUS`",
    "XOR": "write `(a) <> (b)`",
    "STARTS": "write `starts_with(a, b)`",
    "ENDS": "write `ends_with(a, b)`",
    "CONTAINS": "write `contains(a, b)`",
    "LIKE": _TEXT_TESTS,
    "BETWEEN": "write `between(x, low, high)`",
    "JOIN": "patterns with commas between them are joined: `MATCH (a) ON g, (b) ON h`",
    "USE": _ON,
    "SORT": "write `ORDER BY`",
    "ORDERBY": "write `ORDER BY`",
    "GROUPBY": "write `GROUP BY`",
    "ASCENDING": "write `ASC`",
    "DESCENDING": "write `DESC`",
    "NULLS": "to place missing values, sort by a test first: `ORDER BY x IS NULL, x`",
}


class _Habit(NamedTuple):
    """`pattern` is sought in the tokens around the fault, with a space between them and ▸ before
    the one at fault. `expected` must be among what would have fitted."""

    pattern: str
    hint: str
    expected: str | None = None


_HABITS = [  # the first that fits is shown
    _Habit(
        r"(?:CONSTRUCT|,) (\S+) ▸ (WHEN|HAVING) ",
        r"\2 follows a pattern, not a graph: `CONSTRUCT (n) \2 … MATCH (n) ON \1`",
        "SET",
    ),
    _Habit(r"▸ CREATE (GRAPH|VIEW) ", "write `GRAPH VIEW g AS ( … )`"),
    _Habit(r"▸ MATCH\b", _RESULT_FIRST, "a query"),
    _Habit(r"OPTIONAL ▸ MATCH\b", "write `OPTIONAL (a)-[e]->(b)`, without MATCH"),
    _Habit(r"▸ MATCH\b", "a query has one MATCH, with commas: `MATCH (a), (b)`", "OPTIONAL"),
    _Habit(r"UNION ALL ▸", "write `UNION`; a graph holds no duplicates"),
    _Habit(r"(\w+) \. (\w+) ▸ \+?= ", r"write `SET \1.\2 := …`", ":="),
    _Habit(r"(\S+) ▸ [:=] ", r"CONSTRUCT assigns with `:=`: `{\1 := …}`", ":="),
    _Habit(r"[{,] (\S+) ▸ (:|:=|==) ", r"a pattern tests with `=`: `{\1 = …}`", "="),
    _Habit(r"[{,] \w+ ▸ (<|>|<=|>=|<>|!=) ", "`{…}` only tests with `=`; compare in WHERE", "="),
    _Habit(r"\{ \w+ : ▸", "there are no maps; `{a, b}` is a set", "a label"),
    _Habit(r"▸ == ", "write `=`"),
    _Habit(r"▸ && ", "write `AND`"),
    _Habit(r"▸ \|\| ", "write `OR`, or `+` to join strings"),
    _Habit(r"▸ =~ ", f"there are no string patterns; {_TEXT_TESTS}"),
    _Habit(r"▸ ! ", "write `NOT`", "an expression"),
    _Habit(r"▸ ` ", 'names take double quotes: `n."first name"`, `:"two words"`'),
    _Habit(r"(<|>|=) \S+( \. \w+)? ▸ (<|>|<=|>=|=) ", "comparisons do not chain; use AND", "%"),
    _Habit(r"\bIN \( .*▸ , ", "a list takes square brackets: `x IN [1, 2]`"),
    _Habit(r"\bIS (NOT )?▸", "IS only tests for NULL; compare with `=`, test a label with `x:L`"),
    _Habit(r"\b(DATE|TIME|TIMESTAMP) ▸ \"", r"use single quotes: `\1 '…'`"),
    _Habit(r"\bEXISTS (▸ \{|\( ▸ MATCH)", "write `EXISTS (SELECT * MATCH …)`, or just the pattern"),
    _Habit(r"\bEXISTS \( \w+ ▸ \. ", "test for a property with `n.k IS NOT NULL`"),
    _Habit(r"\bEXISTS \( (\( )?(\w+ )?(\) )*▸ [-<:]", "a pattern is a condition without EXISTS"),
    _Habit(r"(MATCH|,) ▸ (\w+) = ", r"name a path inside it: `(a)-/\2 <:k*>/->(b)`", "a pattern"),
    _Habit(r"▸ (all)?shortestPaths? ", "write `(a)-/SHORTEST p <:k*>/->(b)`"),
    _Habit(r"\bPATH (\w+) ▸ AS\b", r"write `PATH \1 = …`"),
    _Habit(r"▸ PATH \w+ = ", "PATH clauses come before CONSTRUCT or SELECT", "OPTIONAL"),
    _Habit(r"[(\[] [\w :]*▸ WHERE\b", "WHERE comes after the patterns", "{"),
    _Habit(r"▸ WHERE\b", "WHERE follows MATCH; after a construct, write WHEN", "SET"),
    _Habit(r"▸ WHERE\b", "WHERE follows MATCH or FROM", "FROM"),
    _Habit(
        r"\bGROUP [^()]* : \S+ ▸ (,|=|AND|OR) ",
        "a label test in GROUP needs parentheses: `GROUP (x:L)`",
        "{",
    ),
    _Habit(r"▸ (SET|REMOVE)\b", r"\1 comes before MATCH: `CONSTRUCT (n) \1 … MATCH`", "OPTIONAL"),
    _Habit(r", \w+ ▸ [.:] ", "each change takes its own SET or REMOVE, with no comma", "SET"),
    _Habit(r"\| ▸ : ", "write the colon once: `:a|b`", "a label"),
    _Habit(r"▸ \| ", "CONSTRUCT gives all of the labels: `:A:B`", "{"),
    _Habit(
        r"▸ (?!\d)(\w+) ",
        r"an edge label takes a colon, `:\1`, and a view a tilde",
        "a path symbol",
    ),
    _Habit(r"▸ (\{|\d|\.\.)", "bounds go in braces after a star: `:k*{1..3}`", "a path symbol"),
    _Habit(r"\* \{ \d+ ▸ , ", "write bounds with two dots: `:k*{1..3}`"),
    _Habit(
        r"/ (\w+ )*▸ : (\w+) ", r"write `<:\2*>` to follow edges, `@p:\2` for a stored path", "<"
    ),
    _Habit(r"[(\[] ▸ \"", "a variable cannot be quoted", "a variable"),
    _Habit(r"\bAS ▸ [\"']", "an alias cannot be quoted", "a variable"),
    _Habit(r"(\bON|\bFROM|\bGRAPH|\bVIEW|[:.~]) ▸ '", "a name takes double quotes"),
    _Habit(r"▸ _ ", 'a bare `_` is no label; write `"_"`', "a label"),
    _Habit(r" (-(?= ▸ >)|<(?= ▸ [=>])|>(?= ▸ =)) ▸ (\S) ", r"write `\1\2`, with no space"),
    _Habit(r"▸ (<(?= ->? )|!(?= = )) (\S+) ", r"write `\1\2`, with no space"),
    _Habit(r" = ▸ ([<>]) ", r"write `\1=`", "an expression"),
    _Habit(r"\) < - \[ (\w+ )?▸", "write `<-`, with no space"),  # it passed for a comparison
    _Habit(r"(?:[=<>]|\bIN) ▸ [:@] (\w+) ", r"a parameter is written `$\1`", "an expression"),
    _Habit(r": ▸ : ", "a label takes one colon; convert a value with `CAST(x AS INTEGER)`"),
    _Habit(r"(->|-) ▸ (\+|\*|\{ \d)", _BOUNDS, "a node"),
    _Habit(r"- (\[ )?▸ < [:~!_(]", _BOUNDS),
    _Habit(r"\bSHORTEST ▸ (\d+) ", r"the number comes first: `\1 SHORTEST`"),
    _Habit(r"▸ / [:~!]", "steps follow each other with no slash: `<:a :b>`", "a path symbol"),
    _Habit(r"▸ / (->|-) ", "close the expression with `>`: `-/<:k*>/->`", "a path symbol"),
    _Habit(r"\) (<-|-) ▸ (: )?(\w+) (->|-) ", r"an edge takes square brackets: `-[:\3]->`", "["),
    _Habit(r"\] (▸ (=|>) |- ▸ ->? )|\) (<-|-) - ▸ \[|\) ▸ \[", _EDGE),
    _Habit(r"▸ (\w+) ([-:,;]|<-|WHERE | \Z)", r"a node takes parentheses: `(\1)`", "a pattern"),
    _Habit(r"▸ \[ ", "an edge needs both its ends: `()-[e]->()`", "a pattern"),
    _Habit(r"\) ▸ \( ", "put a comma or an edge between two nodes", "an edge"),
    _Habit(r"[(\[] (\w+) ▸ (?:IS )?(\w+) [)\]{]", r"a label takes a colon: `\1:\2`", "{"),
    _Habit(
        r": \w+ ▸ (&|,|AND|OR) (: )?\w+ ", "write `:A:B` for both labels, `:A|B` for either", "{"
    ),
    _Habit(r": ▸ (!|NOT) ", "exclude a label in WHERE: `NOT n:L`", "a label"),
    _Habit(r"(:|\bON|\bFROM|\bGRAPH|\bVIEW) (\w+) ▸ ([-.]) (\w+) ", r'quote the name: `"\2\3\4"`'),
    _Habit(r"\bCONSTRUCT ▸ (\*|MATCH) ", "say what to build: `CONSTRUCT (n) MATCH (n)`"),
    _Habit(r"\b(VIEW|GRAPH) \S+ AS ▸", "put the query in parentheses: `AS ( … )`", "("),
    _Habit(r"\bGROUP BY ▸", "in a construct, write GROUP without BY", "{"),
    _Habit(r"\) ▸ (AND|OR) ", "a condition starts with WHERE", "an edge"),
    _Habit(r"\) ▸ (FROM|IN) ", _ON, "ON"),
    _Habit(r"▸ ON ", _ON, "OPTIONAL"),
    _Habit(r"▸ WHERE |\bWHERE .*▸ , ", "join conditions with AND", "OPTIONAL"),
    _Habit(r"▸ (WHERE|GROUP BY|HAVING|ORDER BY) ", _CLAUSES, "OFFSET"),
    _Habit(r"▸ (GROUP BY|ORDER BY|LIMIT|OFFSET) ", r"\1 goes only with SELECT", "OPTIONAL"),
    _Habit(r"\bLIMIT (\d+) ▸ , (\d+) ", r"write `LIMIT \2 OFFSET \1`"),
    _Habit(r"\bTOP ▸ (\d+) ", r"end the query with `LIMIT \1`"),
    _Habit(r"\bFROM ▸ \( ", "FROM names a loaded table; build a graph instead: `ON (CONSTRUCT …)`"),
    _Habit(r"\bFROM \S+ ▸ (,|AS|\w) ", "FROM takes one table, whose columns are variables"),
    _Habit(r"▸ (SELECT|CONSTRUCT) ", "put `;` between statements, or UNION between graphs", ";"),
    _Habit(r"\. ▸ \* ", "name each property: `n.name, n.age`", "a property key"),
    _Habit(r"\bNOT ▸ NULL ", "write `IS NOT NULL`"),
]
_CONTEXT = 12  # tokens on either side of the fault


def habit_hint(place: Place) -> str | None:
    before = place.tokens[max(0, place.index - _CONTEXT) : place.index]
    after = place.tokens[place.index : place.index + _CONTEXT]
    around = " ".join([*map(_sketch, before), "▸", *map(_sketch, after), ""])
    for habit in _HABITS:
        fits = habit.expected is None or habit.expected in place.expected
        if fits and (found := re.search(habit.pattern, around, re.IGNORECASE)):
            return found.expand(habit.hint)
    return None


def _sketch(token: Token) -> str:
    """Short, and with nothing in a string that a habit could take for tokens."""
    return f"{token.text[0]}…{token.text[0]}" if token.kind == "string" else token.text[:60]
