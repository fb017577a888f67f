// The script of an exported page.

import type { Program } from '../console/frame-loop.js'
import { Spare } from '../console/spare.js'
import { element } from './dom.js'
import { pageId } from './page-id.js'
import { Player } from './player.js'

const KEPT_LINES = 1000

/** What cli/assets/player.html has unpacked. */
declare const parts: [data: Response, cart: Response, wasm: Response]

/** `id` is that of `koyuki export --id`. */
type Exported = Program & { id?: string | null }

async function readProgram(): Promise<Exported> {
  const [data, cart, wasm] = parts
  return {
    ...((await data.json()) as Exported),
    cart: new Uint8Array(await cart.arrayBuffer()),
    ...(await Spare.compile(await wasm.arrayBuffer())),
  }
}

async function start(): Promise<void> {
  const program = await readProgram()
  const { title, body } = document
  const seed = /^#seed=(\d+)$/.exec(location.hash)?.[1]

  // With no screen, the log is all that there is to see.
  const output = program.profile.screen ? undefined : body.appendChild(element('pre', { role: 'log' }))
  let lines: string[] = []
  let isPending = false
  const flush = () => {
    if (output) output.textContent = (lines = lines.slice(-KEPT_LINES)).join('\n').slice(-100 * KEPT_LINES)
    else console.log('%s', lines.splice(0).join('\n'))
    isPending = false
  }
  const log = (text: string) => {
    lines.push(text)
    if (!isPending) queueMicrotask(flush)
    isPending = true
  }

  const id = pageId(program.id, location.pathname, title)
  // The log covers the player's own notice of a fault.
  const onFault = (fault: Error) => log(`The game stopped: ${fault.message}`)
  // The cart is the page's own, so it may take all the memory that its console allows.
  const options = { id, title, log, onFault, seed: seed ? Number(seed) : undefined, maxMemory: Infinity }
  const player = new Player(body, program, options)
  // In a frame, the game waits for a click and does not take the keys from the page around it.
  if (top === self) player.focus()
  addEventListener('focus', () => document.activeElement === body && player.focus())
}

start().catch((error: Error) => {
  document.body.replaceChildren(element('pre', {}, `This game cannot start: ${error.message}`))
})
