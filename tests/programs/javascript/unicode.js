// Strings are UTF-16.
const text = 'café 雪 😀'
log(text, text.length, text[3], text.charCodeAt(5), text.codePointAt(7), [...text].length)
for (const point of 'é😀a') log(point, point.length)
log(text.toUpperCase(), 'ÀÉ ПРИВЕТ'.toLowerCase(), 'straße'.toUpperCase(), String.fromCodePoint(0x1f600, 65))
log(text.slice(0, 3) === 'caf', text.indexOf('雪'), 'é' > 'z', JSON.stringify('\ud83d é'))
const counts = { caf: 1 }
log(counts[text.slice(0, 3)], new Set(['caf', text.slice(0, 3)]).size)
