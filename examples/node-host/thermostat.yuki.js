'use extended'

const target = 21.5
const margin = 1

let heating = Bool
let switches = Uint16

function onReading(degrees) {
  const wanted = degrees < (heating ? target + margin : target - margin)
  if (wanted != heating) switches++
  heating = wanted
  setHeater(wanted)
}
