export type { Frame } from '../../../player/console/debug-info.js'
export type { FaultKind, Value } from '../../../player/console/engine.js'
export { Fault } from '../../../player/console/fault.js'
export {
  type Callback,
  FrameLoop,
  type HostFunction,
  type MachineOptions,
  type Program,
} from '../../../player/console/frame-loop.js'
export type { LogSink } from '../../../player/console/log.js'
export { Machine } from './machine.js'
export type { Budgets, Button, Profile, Screen } from '../../../player/console/profile.js'
export { ScriptArray } from '../../../player/console/script-array.js'
export type { ScriptValue } from './script-values.js'
export type { Variable } from './variables.js'
