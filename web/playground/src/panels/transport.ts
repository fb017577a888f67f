// The buttons and keys that move the game through time, and the line that says where it stands.

import { setIcon } from '../../../player/src/dom.js'
import { PAUSE, PLAY, RESTART } from '../../../player/src/icons.js'
import { FRAME_BACK, FRAME_ON, STEP_INTO, STEP_OUT, STEP_OVER } from '../icons.js'
import { byId, count, setText } from '../page.js'
import type { Session } from '../run/session.js'

export const SHORTCUTS = [
  ['Ctrl+Enter', 'Go between the code and the game'],
  ['F8', 'Play or pause'],
  ['Shift+F8', 'Restart'],
  ['F7, Shift+F7', 'A frame on, a frame back'],
  ['F9', "A breakpoint on the cursor's line"],
  ['F10', 'Step a line'],
  ['F11, Shift+F11', 'Step into a call, and out of it'],
  ['Ctrl+Space', 'Complete a name'],
  ['Ctrl+F', 'Find and replace'],
  ['Escape, then Tab', 'Leave the editor'],
] as const

interface Command {
  id: string
  key: string
  name: string
  icon: string
  act(session: Session): void
}

// prettier-ignore
const COMMANDS: Command[] = [
  { id: 'play', key: 'F8', name: 'Play', icon: PLAY, act: (it) => (it.playing ? it.pause() : it.play()) },
  { id: 'restart', key: 'Shift+F8', name: 'Restart', icon: RESTART, act: (it) => it.restart() },
  { id: 'frame-back', key: 'Shift+F7', name: 'A frame back', icon: FRAME_BACK, act: (it) => it.seek(it.position - (it.stop ? 0 : 1)) },
  { id: 'frame-on', key: 'F7', name: 'A frame on', icon: FRAME_ON, act: (it) => it.step('end') },
  { id: 'step-over', key: 'F10', name: 'Step a line', icon: STEP_OVER, act: (it) => it.step('over') },
  { id: 'step-into', key: 'F11', name: 'Step into', icon: STEP_INTO, act: (it) => it.step('into') },
  { id: 'step-out', key: 'Shift+F11', name: 'Step out', icon: STEP_OUT, act: (it) => it.step('out') },
]

/**
 * `session` gives the game with the latest edit in it. `focus` hands it the keyboard, when it is set playing
 * by a click or from the timeline.
 */
export function connectTransport(session: () => Session | undefined, focus: () => void): void {
  const perform = ({ act }: Command, mayFocus: boolean) => {
    const game = session()
    if (!game) return
    act(game)
    if (mayFocus && game.playing) focus()
  }
  for (const command of COMMANDS) {
    const button = byId(command.id)
    setIcon(button, `${command.name} (${command.key})`, command.icon)
    button.onclick = (event) => perform(command, event.detail > 0)
  }
  addEventListener('keydown', (event) => {
    const command = COMMANDS.find(({ key }) => key === (event.shiftKey ? 'Shift+' : '') + event.key)
    if (!command || event.ctrlKey || event.altKey || event.metaKey) return
    event.preventDefault()
    perform(command, byId('timeline').contains(document.activeElement))
  })
}

function stateOf({ replay, run, stop, playing }: Session): string {
  if (replay)
    return `Replaying, ${Math.floor((100 * Math.max(0, replay.frame)) / (replay.recording.length || 1))}%`
  if (run.fault) return `Fault${run.fault.line ? ` at line ${run.fault.line}` : ''}`
  if (stop) return `Stopped at line ${stop[0]?.line}`
  if (!run.program.layout.tick) return 'Finished'
  if (run.frame >= run.recording.length) return playing ? '' : 'Paused'
  return playing ? 'Press a key to take over' : 'Rewound'
}

/** `isStale` is whether the code has errors, so that the game is from before them. */
export function showTransport(session: Session | undefined, isStale: boolean): void {
  const playing = session?.playing
  setIcon(byId('play'), playing ? 'Pause (F8)' : 'Play (F8)', playing ? PAUSE : PLAY)
  const canStep = session && !session.run.fault && (session.stop || session.program.layout.tick)
  for (const { id } of COMMANDS) {
    const isEnabled = id === 'step-out' ? session?.stop : /^step|-on$/.test(id) ? canStep : session
    // Unlike `disabled`, this leaves the keyboard's focus where it is.
    byId(id).ariaDisabled = String(!isEnabled)
  }
  const state = session ? stateOf(session) || (isStale ? 'Running the last good build' : '') : ''
  const caveat = session?.run.checkpoint && !session.replay && 'Edited mid-run'
  setText(byId('state'), [state, caveat].filter(Boolean).join(' · '))
  byId('state').classList.toggle('error', Boolean(session?.run.fault && !session.replay))
  setText(byId('frame'), count(session?.position ?? 0))
}
