'use koyuki'
// `Function`.

class Function {
  static $call() {
    $fault('throw', 'A function cannot be made from text')
  }

  call(thisValue, ...values) {
    return $apply(this, thisValue, values)
  }

  call$1(thisValue) {
    return $callWith(this, thisValue)
  }

  call$2(thisValue, a) {
    return $callWith(this, thisValue, a)
  }

  call$3(thisValue, a, b) {
    return $callWith(this, thisValue, a, b)
  }

  call$4(thisValue, a, b, c) {
    return $callWith(this, thisValue, a, b, c)
  }

  call$5(thisValue, a, b, c, d) {
    return $callWith(this, thisValue, a, b, c, d)
  }

  apply(thisValue, values) {
    if (values == null) return $callWith(this, thisValue)
    if ($isArray(values)) return $apply(this, thisValue, values)
    if (typeof values !== 'object') $fault('throw', 'TypeError: The arguments of apply must be an array')
    return $apply(this, thisValue, $fromArrayLike(values, undefined, undefined))
  }

  bind(thisValue, ...first) {
    $checkFunction(this)
    return (...rest) => $apply(this, thisValue, $spreadInto($restFrom(first, 0), rest))
  }

  bind$1(thisValue) {
    $checkFunction(this)
    return (...values) => $apply(this, thisValue, values)
  }

  toString() {
    $fault('throw', 'A function cannot be turned into text. Did you mean to call it?')
  }
}

function $checkFunction(value) {
  if (typeof value !== 'function') $fault('throw', 'TypeError: The callback is not a function')
}

// `callee.apply(thisValue, arguments)`
function $applyArguments(callee, thisValue, values) {
  if (callee.apply !== Function.prototype.apply) $fault('throw', "Only a function's own `apply` can be given `arguments`")
  return $apply(callee, thisValue, values)
}
