import { FrameLoop } from './frame-loop.js'

/** A variable's value: a number, an array or a record. */
export type Variable = number | Variable[] | { [field: string]: Variable }

/** A cart on its console, with its variables and functions by name. */
export class Machine extends FrameLoop {}
