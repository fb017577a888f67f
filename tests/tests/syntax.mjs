// Each line in is a program as a JSON string. Each line out is Node's syntax error for it, or null.
import { createInterface } from 'node:readline'
import { Script } from 'node:vm'

async function parse(source) {
  if (!/\b(import|export)\b/.test(source)) return new Script(source)
  // Only an import parses a module without a flag. The throw keeps it from running.
  return import(`data:text/javascript,${encodeURIComponent(`throw 0;${source}`)}`)
}

for await (const line of createInterface({ input: process.stdin })) {
  const error = await parse(JSON.parse(line)).catch((thrown) => thrown)
  console.log(JSON.stringify(error instanceof SyntaxError ? error.message : null))
}
