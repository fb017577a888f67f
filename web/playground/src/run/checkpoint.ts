// A state that new code starts from, where replaying the recording from power-on would take too long.

import { Machine, type Program } from '../../../package/src/machine/index.js'
import { stepLimit } from '../../../player/src/game.js'
import type { Recording } from './recording.js'

/** The whole state before one tick. */
export interface Keyframe {
  frame: number
  snapshot: Uint8Array
  /** Whether the user changed a variable, so that the ticks before do not lead here. */
  edited: boolean
}

/** A build of a game, with the recording that it plays. */
interface Played {
  program: Program
  recording: Recording
}

/** A save state, which holds the variables by name and so outlives an edit. */
export interface Checkpoint {
  frame: number
  state: Uint8Array
}

function machineOf({ program, recording }: Played): Machine {
  const { seed, saved } = recording
  return new Machine(program, { seed, saved, maxSteps: stepLimit(program.profile), log: () => undefined })
}

export function checkpointOf(run: Played, { frame, snapshot }: Keyframe): Checkpoint {
  const machine = machineOf(run)
  machine.restore(snapshot)
  machine.frames = frame
  return { frame, state: machine.saveState() }
}

/** The checkpoint in a run's own layout, or nothing if its code has changed too much to take it. */
export function keyframeOf(run: Played, { frame, state }: Checkpoint): Keyframe | undefined {
  const machine = machineOf(run)
  try {
    machine.loadState(state)
  } catch {
    return undefined
  }
  return { frame, snapshot: machine.snapshot(), edited: false }
}
