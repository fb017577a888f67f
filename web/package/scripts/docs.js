// The npm package's README, and the pages and examples that it leads to. The package has no site to link to.

import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join, posix } from 'node:path'
import { fileURLToPath } from 'node:url'

const root = fileURLToPath(new URL('../../..', import.meta.url))
const README = 'docs/node.md'
/** A block or a span of code, which is left as it is, or a link to a file. */
const CODE_OR_LINK = /```[^]*?```|`[^`]*`|!?\[([^\]]*)\]\((?![a-z]+:)([^)#\s]+)(#[^)]*)?\)/g

/** @param {string} path */
const inPackage = (path) => (path === README ? 'README.md' : path)

/** These are for working on Koyuki, not with it. */
const LEFT_OUT = ['docs/architecture.md', 'docs/recipes.md', 'docs/testing.md']

/** @param {string} path */
const isShipped = (path) =>
  /^(docs|examples)\//.test(path) && !LEFT_OUT.includes(path) && statSync(join(root, path)).isFile()

/**
 * An example in a folder of its own needs the other files there.
 * @param {string} path
 */
function withSiblings(path) {
  const folder = posix.dirname(path)
  if (!folder.startsWith('examples/')) return [path]
  return readdirSync(join(root, folder))
    .map((name) => `${folder}/${name}`)
    .filter(isShipped)
}

/**
 * A link to what is not shipped, such as one of Koyuki's sources, becomes plain text.
 * @param {string} folder
 */
export function writeDocs(folder) {
  const paths = new Set([README])
  for (const path of paths) {
    const relink = (whole, text, target, anchor = '') => {
      if (!target) return whole
      const linked = posix.join(posix.dirname(path), target)
      if (!isShipped(linked)) return text
      for (const needed of withSiblings(linked)) paths.add(needed)
      const relative = posix.relative(posix.dirname(inPackage(path)), inPackage(linked))
      return whole.slice(0, whole.lastIndexOf('(')) + `(${relative}${anchor})`
    }
    const [bytes, output] = [readFileSync(join(root, path)), join(folder, inPackage(path))]
    mkdirSync(dirname(output), { recursive: true })
    writeFileSync(output, path.endsWith('.md') ? bytes.toString().replace(CODE_OR_LINK, relink) : bytes)
  }
}
