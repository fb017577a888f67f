// The bytes that a game keeps from one run to the next.

/** Gives one of the bytes that persist between runs. It is 0 until it is set, and so is one that is not there. */
function getSaved(index = Int32) {
  return $saved[index] | 0
}

/** Sets one of the bytes that persist between runs. An index past the console's last byte is the fault `index`. */
function setSaved(index = Int32, value = Uint8) {
  $saved[index] = value
}
