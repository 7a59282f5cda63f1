// The least that speaks the protocol: it answers `unsupported` to every request.
const readline = require("node:readline");

function answer(request) {
  return { unsupported: "nothing is built yet" };
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  console.log(JSON.stringify({ id: request.id, ...answer(request) }));
});
