// Keeps a bundle to ASCII, so that it means the same on a page with no charset.
//
// An escape is not enough: the user's own minifier would turn it back into a character, and acorn builds regular
// expressions from such strings as it loads. Minifiers do leave `JSON.parse` alone.

import { parse } from 'acorn'

const NOT_ASCII = /\P{ASCII}/u

/** @param {string} text */
function asciiExpression(text) {
  const escape = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`
  return `JSON.parse(${JSON.stringify(JSON.stringify(text).replace(/[\u0080-\uffff]/g, escape))})`
}

/** @type {import('rolldown').Plugin} */
export const ascii = {
  name: 'ascii',
  renderChunk(code, { fileName }) {
    let [result, end] = ['', 0]
    const onToken = (token) => {
      if (token.type.label !== 'string' || !NOT_ASCII.test(token.value)) return
      result += code.slice(end, token.start) + asciiExpression(token.value)
      end = token.end
    }
    const options = { ecmaVersion: 'latest', sourceType: 'module' }
    parse(code, { ...options, onToken })
    result += code.slice(end)
    // A string cannot be replaced where it is a key, and this does not reach templates or regular expressions.
    parse(result, options)
    const at = result.search(NOT_ASCII)
    if (at >= 0)
      this.error(`${fileName} is not ASCII outside a string: ${result.slice(Math.max(0, at - 40), at + 9)}`)
    return result
  },
}
