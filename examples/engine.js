// A G-CORE engine for levels 1 to 3, in plain JavaScript. It reads the core tree of each request
// (semantics/tree.md), never the text, and answers `unsupported` to what it cannot do right.
//
//     g-core conformance --engine-command "node examples/engine.js" --level 3
//
// Each level builds on those above it: cut the file before a level's heading, and what is left is
// a working engine. A name such as `match.node` is that of a rule in semantics/.
"use strict";
const readline = require("node:readline");

// ==== The protocol ====

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  console.log(JSON.stringify({ id: request.id, ...answer(request) }));
});

class Unsupported extends Error {}
class Failure extends Error {} // an error of the language; the message is its code

function need(condition, reason) {
  if (!condition) throw new Unsupported(reason);
}

let graph; // the default graph of the request at hand

function answer(request) {
  try {
    need(request.tree, "no parser or static checks");
    need(request.tree.version === 1, "only version 1 of the tree");
    const script = accept(request.tree, request.tree.parts);
    graph = load(request);
    return evaluate(script);
  } catch (error) {
    if (error instanceof Unsupported) return { unsupported: error.message };
    if (error instanceof Failure) return { error: error.message };
    return { crash: error.stack };
  }
}

// ==== What is built ====

const rules = {}; // for a kind of node, the function that gives its meaning
const functions = {}; // for the function of an `application`, its result on values
const plain = new Set(); // kinds that have no function, since the rule of their parent reads them
const unread = new Set(); // fields that no rule reads, which must therefore be left out

const evaluate = (node, ...context) => rules[node.kind](node, ...context);

// Refuses a tree before any of it runs, or returns it with each `part` put in its place.
function accept(node, parts) {
  if (Array.isArray(node)) return node.map((child) => accept(child, parts));
  if (!node?.kind) return node;
  if (node.kind === "part") return accept(parts[node.index], parts);
  need(node.kind in rules || plain.has(node.kind), `no rule for \`${node.kind}\``);
  if (node.kind === "application") {
    need(node.function in functions, `no function \`${node.function}\``);
  }
  if (node.kind === "literal") {
    need(["boolean", "integer", "string", "empty"].includes(node.type), `no ${node.type}s`);
    if (node.value !== null) literal(node.value);
  }
  const fields = Object.entries(node).map(([field, child]) => {
    const name = `${node.kind}.${field}`;
    const given = field === "optionals" ? child.length > 0 : child; // `keys: []` is given
    need(!(given && unread.has(name)), `no rule for \`${name}\``);
    return [field, accept(child, parts)];
  });
  return Object.fromEntries(fields);
}

// ==== Level 1: nodes, labels and properties ====

// model.set. A value is an array of single values, in order and without repeats; NULL is [].
// A single value is a boolean, a number, a string, or an object {sort, id, labels, properties},
// whose labels are a value and whose properties are a Map of values. An edge also has its `ends`.
const KINDS = ["boolean", "number", "string", "node", "edge"];
const isObject = (single) => typeof single === "object";
const kindOf = (single) => (isObject(single) ? single.sort : typeof single);

// model.order
function compare(a, b) {
  const [x, y] = isObject(a) && isObject(b) ? [a.id, b.id] : [a, b];
  return KINDS.indexOf(kindOf(a)) - KINDS.indexOf(kindOf(b)) || (x < y ? -1 : x > y ? 1 : 0);
}

// model.set: the union of values. Equal objects that meet unite their labels and properties.
function union(values) {
  const members = [];
  for (const single of values.flat().sort(compare)) {
    if (members.length === 0 || compare(members.at(-1), single) !== 0) members.push(single);
    else if (isObject(single)) members.push(unite(members.pop(), single));
  }
  return members;
}

// graphs.union, for one object
function unite(a, b) {
  if (a === b) return a;
  return { ...a, labels: union([a.labels, b.labels]), properties: allProperties([a, b]) };
}

function allProperties(objects) {
  const properties = new Map();
  for (const [key, value] of objects.flatMap((object) => [...object.properties])) {
    properties.set(key, union([properties.get(key) ?? [], value]));
  }
  return properties;
}

// JavaScript rounds large integers, and does not order all strings by code point.
function literal(cell) {
  if (typeof cell === "number") need(Number.isSafeInteger(cell), "no floats or large integers");
  else if (typeof cell === "string") need(/^[\0-\x7f]*$/.test(cell), "no strings beyond ASCII");
  else need(typeof cell === "boolean", "no values but booleans, integers and strings");
  return cell;
}

// model.graph: the nodes or the edges, by identifier.
function read(sort, given) {
  const objects = new Map();
  for (const { id, labels = [], properties = {}, from, to } of given) {
    need(typeof id === "string" && !objects.has(id), "no missing or repeated identifiers");
    need(labels.every?.((label) => typeof label === "string"), "no labels that are not strings");
    const object = { sort, id: literal(id), labels: union(labels), properties: new Map() };
    for (const [key, cells] of Object.entries(properties)) {
      need(Array.isArray(cells), "no properties that are not lists");
      if (cells.length > 0) object.properties.set(key, union(cells.map(literal)));
    }
    objects.set(id, sort === "edge" ? { ...object, ends: [from, to] } : object);
  }
  return objects;
}

function load({ graphs, tables, parameters, default: name }) {
  need(Object.keys(graphs).every((other) => other === name), "no graph but the default one");
  need(Object.keys(tables).length === 0, "no tables");
  need(Object.keys(parameters).length === 0, "no parameters");
  const { nodes = [], edges = [], paths = [] } = graphs[name] ?? {};
  need(paths.length === 0, "no stored paths");
  const [node, edge] = [read("node", nodes), read("edge", edges)];
  need(edges.every(({ from, to }) => node.has(from) && node.has(to)), "no dangling edges");
  return { node, edge, exists: name in graphs };
}

// A binding is a Map from variables to single values, and a set of bindings is an array.

// bindings.compatible
function compatible(left, right) {
  return [...right].every(([name, single]) => !left.has(name) || !compare(left.get(name), single));
}

// bindings.merge
const merge = (left, right) => new Map([...right, ...left]);

// bindings.join
function join(lefts, rights) {
  return lefts.flatMap((left) =>
    rights.filter((right) => compatible(left, right)).map((right) => merge(left, right)),
  );
}

// match.full-pattern
function joinAll(patterns) {
  return patterns.map((pattern) => evaluate(pattern)).reduce(join, [new Map()]);
}

function satisfies(object, formula) {
  return formula.every((choice) => choice.some((label) => object.labels.includes(label)));
}

// match.node
rules["node-pattern"] = ({ variable, labels }) =>
  [...graph.node.values()]
    .filter((node) => satisfies(node, labels))
    .map((node) => new Map([[variable, node]]));

// match.location: the only location that `accept` lets through is the default graph.
rules.located = ({ patterns }) => {
  if (!graph.exists) throw new Failure("catalog");
  return joinAll(patterns);
};
plain.add("default-graph");

// match.where
function where(bindings, condition) {
  return bindings.filter((binding) => !condition || holds(evaluate(condition, binding)));
}

// match.clause
rules.match = ({ block, optionals, filter }) => {
  let bindings = where(joinAll(block.patterns), block.where);
  for (const next of optionals) bindings = optional(bindings, next); // level 2
  return where(bindings, filter);
};
plain.add("block");
unread.add("match.optionals");

// expressions.condition
function holds(value) {
  if (value.length > 1 || typeof (value[0] ?? false) !== "boolean") throw new Failure("type");
  return value[0] === true;
}

// The object that a value is, or undefined if the value is empty.
function objectIn(value) {
  if (value.length > 1 || !value.every(isObject)) throw new Failure("type");
  return value[0];
}

// expressions.value
rules.literal = ({ value }) => (value === null ? [] : [value]);
rules.application = (node, binding) =>
  functions[node.function](...node.operands.map((operand) => evaluate(operand, binding)));

// expressions.variable
const valueOf = (name, binding) => (binding.has(name) ? [binding.get(name)] : []);
rules.variable = ({ name }, binding) => valueOf(name, binding);

// expressions.property
rules.property = ({ subject, key }, binding) =>
  objectIn(evaluate(subject, binding))?.properties.get(key) ?? [];

// expressions.label
rules["label-test"] = ({ subject, labels }, binding) => {
  const object = objectIn(evaluate(subject, binding));
  return [object !== undefined && satisfies(object, labels)];
};

// expressions.connective: an operand that decides the result hides the failures of the others.
rules.connective = ({ operator, operands }, binding) => {
  const decisive = operator === "OR";
  let failure;
  for (const operand of operands) {
    try {
      if (holds(evaluate(operand, binding)) === decisive) return [decisive];
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      failure = error;
    }
  }
  if (failure) throw failure;
  return [!decisive];
};

// operators.not
functions.NOT = (v) => [!holds(v)];

// operators.is-null
functions["IS NULL"] = (v) => [v.length === 0];

// operators.equal
const subset = (u, v) => u.every((a) => v.some((b) => compare(a, b) === 0));
functions["="] = (u, v) => [subset(u, v) && subset(v, u)];

// operators.order
const comparable = (u, v) => u.length === 1 && v.length === 1 && kindOf(u[0]) === kindOf(v[0]);
functions["<"] = (u, v) => [comparable(u, v) && compare(u[0], v[0]) < 0];
functions["<="] = (u, v) => [comparable(u, v) && compare(u[0], v[0]) <= 0];
functions[">"] = (u, v) => functions["<"](v, u);
functions[">="] = (u, v) => functions["<="](v, u);

// aggregates.group, without aggregates
rules.grouped = ({ expression }, group) =>
  union(group.map((binding) => evaluate(expression, binding)));

// A value as an answer writes it (conformance/README.md).
function cell(value) {
  const members = value.map((single) => (isObject(single) ? { [single.sort]: single.id } : single));
  return members.length > 1 ? { set: members } : (members[0] ?? null);
}

// tables.select: each binding is a group and gives a row. Without ORDER BY, any order will do.
rules.select = ({ match, items }) => {
  const row = (binding) => items.map((item) => cell(evaluate(item.value, [binding])));
  return { table: { columns: items.map((item) => item.name), rows: evaluate(match).map(row) } };
};
plain.add("item");
for (const name of ["keys", "having", "distinct", "offset", "limit"]) unread.add(`select.${name}`);
unread.add("item.alias");

// queries.script
rules["core-script"] = ({ statements }) => statements.map(({ query }) => evaluate(query)).at(-1);
plain.add("statement");

// ==== Level 2: edges, joins and sets ====

// match.edge
rules["edge-pattern"] = ({ variable, from, to, directed, labels }) =>
  [...graph.edge.values()]
    .filter((edge) => satisfies(edge, labels))
    .flatMap((edge) => {
      const [a, b] = edge.ends.map((id) => graph.node.get(id));
      const ways = directed || a === b ? [[a, b]] : [[a, b], [b, a]];
      return ways
        .filter(([x, y]) => from !== to || x === y)
        .map(([x, y]) => new Map([[from, x], [variable, edge], [to, y]]));
    });

// match.property
rules["property-pattern"] = ({ variable, sort, key, member }) =>
  [...graph[sort].values()].flatMap((object) =>
    (object.properties.get(key) ?? []).map((one) => new Map([[variable, object], [member, one]])),
  );

// match.optional
function optional(bindings, block) {
  const matches = joinAll(block.patterns);
  return bindings.flatMap((binding) => {
    const extended = where(join([binding], matches), block.where);
    return extended.length > 0 ? extended : [binding];
  });
}
unread.delete("match.optionals");

// operators.in and operators.subset, without lists
functions.IN = (u, v) => [u.length === 1 && subset(u, v)];
functions.SUBSET = (u, v) => [subset(u, v)];

// operators.collection
functions.SET = (...values) => union(values);

// functions.labels
functions.labels = (v) => objectIn(v)?.labels.map(literal) ?? [];

// ==== Level 3: graphs as results ====

// A graph that is being built is a value, the set of its objects, so `union` is also graphs.union.
// All matched edges come from one graph, so its operands are never inconsistent.

// A text that two lists of values share only if they are equal.
function keyOf(values) {
  const spell = (single) => [kindOf(single), isObject(single) ? single.id : single];
  return JSON.stringify(values.map((value) => value.map(spell)));
}

// construct.grp, for bindings that are extended already: one group for each object.
function groups(bindings, variable) {
  const found = new Map();
  for (const binding of bindings) {
    const { id } = binding.get(variable);
    if (!found.has(id)) found.set(id, []);
    found.get(id).push(binding);
  }
  return [...found.values()];
}

// construct.new: one object for each key, with an identifier that the data does not have.
function create(made, sort, key, ends) {
  if (!made.has(key)) {
    let id = `new${made.size}`;
    while (graph[sort].has(id)) id += "'";
    made.set(key, { sort, id, labels: [], properties: new Map(), ends });
  }
  return made.get(key);
}

// construct.extend, with the keys of construct.grp. No two bindings are equal, so the position of
// one can stand for "the whole matched binding".
function extend(bindings, { variable, sort, on, group }, made) {
  return bindings.map((binding, position) => {
    if (!on.every((name) => binding.has(name))) return binding;
    const ends = on.map((name) => binding.get(name).id);
    const values = group?.map((expression) => evaluate(expression, binding)) ?? [[position]];
    const object = create(made, sort, keyOf([[variable], ends, ...values]), ends);
    return new Map([...binding, [variable, object]]);
  });
}
plain.add("new");

// construct.labels
function labelsOf(own, copied, { labels, removed_labels }) {
  const all = union([own.labels, ...copied.map((source) => source.labels), labels]);
  return all.filter((label) => !removed_labels.includes(label));
}

// construct.properties: of the Maps that are spread below, a later one wins.
function propertiesOf(own, copied, { properties, removed_keys }, group) {
  const assigned = new Map();
  for (const { key, value } of properties) {
    const stored = evaluate(value, group);
    if (stored.some(isObject)) throw new Failure("type");
    assigned.set(key, union([assigned.get(key) ?? [], stored]));
  }
  const all = new Map([...own.properties, ...allProperties(copied), ...assigned]);
  return new Map([...all].filter(([key, value]) => value.length && !removed_keys.includes(key)));
}
plain.add("assignments").add("assignment");

// Whether a node or edge construct builds anything for a binding.
function builds({ kind, variable, from, to }, binding) {
  const needed = kind === "edge-construct" ? [variable, from, to] : [variable];
  return needed.every((name) => binding.has(name));
}

// construct.node: an object for each group, with its new labels and properties.
function build(construct, bindings) {
  const { variable, assignments } = construct;
  const building = bindings.filter((binding) => builds(construct, binding));
  return groups(building, variable).map((group) => {
    const own = group[0].get(variable);
    const copied = assignments.copies.flatMap((name) => group.flatMap((b) => valueOf(name, b)));
    const labels = labelsOf(own, copied, assignments);
    return { ...own, labels, properties: propertiesOf(own, copied, assignments, group) };
  });
}
rules["node-construct"] = build;

// construct.edge: the same, if each edge is built between its own ends.
rules["edge-construct"] = (construct, bindings) => {
  for (const binding of bindings.filter((binding) => builds(construct, binding))) {
    const [a, b] = binding.get(construct.variable).ends;
    const [x, y] = [construct.from, construct.to].map((name) => binding.get(name).id);
    const agrees = (a === x && b === y) || (!construct.directed && a === y && b === x);
    if (!agrees) throw new Failure("identity");
  }
  return build(construct, bindings);
};

// construct.when: the condition sees the pattern's objects as they have been built.
function passes(when, objects, built, binding) {
  const shown = new Map(binding);
  for (const { variable } of objects.filter((object) => binding.has(object.variable))) {
    shown.set(variable, built.get(keyOf([valueOf(variable, binding)])) ?? binding.get(variable));
  }
  return holds(evaluate(when, [shown]));
}

// construct.basic: build from all the bindings, then keep what the passing ones build.
rules["basic-construct"] = ({ objects, when }, bindings) => {
  const all = union(objects.map((construct) => evaluate(construct, bindings)));
  const built = new Map(all.map((object) => [keyOf([[object]]), object]));
  return bindings
    .filter((binding) => !when || passes(when, objects, built, binding))
    .flatMap((binding) =>
      objects
        .filter((construct) => builds(construct, binding))
        .map(({ variable }) => built.get(keyOf([valueOf(variable, binding)]))),
    );
};

// An object as an answer writes it (conformance/README.md).
function written({ sort, id, labels, properties, ends }) {
  const object = { id, labels, properties: Object.fromEntries(properties) };
  return sort === "edge" ? { ...object, from: ends[0], to: ends[1] } : object;
}

// construct.clause
rules.construct = (clause) => {
  const made = new Map();
  let bindings = evaluate(clause.match);
  for (const variable of clause.new) bindings = extend(bindings, variable, made);
  const objects = union(clause.items.map((item) => evaluate(item, bindings)));
  const all = (sort) => objects.filter((object) => object.sort === sort).map(written);
  return { graph: { nodes: all("node"), edges: all("edge") } };
};
