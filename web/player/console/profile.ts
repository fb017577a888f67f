/** What a program may use. */
export interface Budgets {
  /** Bytes for variables and the call stack. */
  memorySize: number
  maxProgramSize: number
  /** What one syntax node of a strict program costs. */
  instructionSize: number
  /** Loop iterations and calls in one boot or tick. Without it the console sets no limit. */
  maxSteps?: number | null
}

export interface Screen {
  width: number
  height: number
  bitsPerPixel: number
  /** Each row shows its pixels in one of these lists of `#rrggbb` colours. */
  palettes: string[][]
}

export interface Button {
  name: string
  /** `KeyboardEvent.code` names. */
  keys: string[]
  /** A button of the standard gamepad. */
  gamepad?: { player: number; button: number } | null
  label?: string | null
}

/** A console, with all defaults filled in. */
export interface Profile {
  name: string
  /** The path of its lib. */
  lib?: string
  /** The parts of Koyuki's own lib that it has too. */
  include?: string[]
  budgets: Budgets
  ticksPerSecond: number
  screen?: Screen | null
  buttons: Button[]
  persistentBytes: number
  /** There only if the console forbids the heap. */
  heap?: false
}
