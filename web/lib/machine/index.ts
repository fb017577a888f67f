export type { Frame } from './debug-info.js'
export type { FaultKind, Value } from './engine.js'
export { Fault } from './fault.js'
export {
  type Callback,
  FrameLoop,
  type HostFunction,
  type MachineOptions,
  type Program,
} from './frame-loop.js'
export type { LogSink } from './log.js'
export { Machine } from './machine.js'
export type { Budgets, Button, Profile, Screen } from './profile.js'
export { ScriptArray } from './script-array.js'
export type { ScriptValue } from './script-values.js'
export type { Variable } from './variables.js'
