// `arguments`, where only its length and its elements are used.
function sum(a) {
  a = 100
  let total = 0
  for (let i = 0; i < arguments.length; i++) total += arguments[i]
  const again = () => [...arguments].join('-')
  for (const it of arguments) log(it)
  return [total, again(), Array.from(arguments).length]
}
log(sum(), sum(1, 2, 3), sum(...[4, 'x']))
