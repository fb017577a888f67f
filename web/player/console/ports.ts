// Finds a cart's ports. console/src/ports is the desktop's side, and has checked the cart already.

import { PORTS } from './constants.js'
import { isDeviceArray, readNames } from './debug-info.js'
import type { Profile } from './profile.js'

export type Port = keyof typeof PORTS

function hasHardware({ lib, include, screen, buttons, persistentBytes }: Profile): boolean {
  return Boolean(lib != null || include?.length || screen || buttons.length || persistentBytes)
}

/** Each port that the cart has, with its entry in the table of arrays. */
export function findPorts(cart: Uint8Array, profile: Profile): [Port, number][] {
  const hasFixed = hasHardware(profile) && isDeviceArray(cart, 0)
  const named = (name: string) =>
    readNames(cart).arrays.findIndex((it, index) => it === name && isDeviceArray(cart, index))
  const entryOf = (key: number | string) => (typeof key === 'string' ? named(key) : hasFixed ? key : -1)
  return (Object.keys(PORTS) as Port[])
    .map((port): [Port, number] => [port, entryOf(PORTS[port])])
    .filter(([, entry]) => entry >= 0)
}
