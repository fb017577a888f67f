'use koyuki'
// `Error` and its kin, and `throw`.
//
// An error's `message` and `cause` are not enumerable, and its `name` is inherited yet can be assigned. Here all three
// are accessors over hidden fields. Where JavaScript would add an enumerable key, a setter adds a stand-in that starts
// with a NUL, which keeps the key's place in the order. Testing for one of the keys, or deleting it, is a fault.

class Error {
  constructor(message, options) {
    this.$tag = '[object Error]'
    if (message !== undefined) this.$message = $toString(message)
    if (options !== null && typeof options === 'object' && 'cause' in options) {
      this.$cause = options.cause
      this.$hasCause = true
    }
  }

  static $call(message, options) {
    return new Error(message, options)
  }

  // An error has no `stack` to fill in.
  static captureStackTrace() {}

  get $defaultName() {
    return 'Error'
  }

  get name() {
    return this.$hasName ? this.$name : this.$defaultName
  }

  set name(name) {
    this['\0name'] = null
    this.$name = name
    this.$hasName = true
  }

  get message() {
    return this.$hasMessage ? this.$message : (this.$message ?? '')
  }

  set message(message) {
    if (this.$message === undefined && !this.$hasMessage) this['\0message'] = null
    this.$message = message
    this.$hasMessage = true
  }

  get cause() {
    return this.$cause
  }

  set cause(cause) {
    if (!this.$hasCause) this['\0cause'] = null
    this.$cause = cause
    this.$hasCause = true
  }

  toString() {
    const name = $textOr(this.name, 'Error')
    const message = $textOr(this.message, '')
    return $concat(name === '' || message === '' ? name : $concat(name, ': '), message)
  }
}

class EvalError extends Error {
  static $call(message, options) {
    return new EvalError(message, options)
  }

  get $defaultName() {
    return 'EvalError'
  }
}

class RangeError extends Error {
  static $call(message, options) {
    return new RangeError(message, options)
  }

  get $defaultName() {
    return 'RangeError'
  }
}

class ReferenceError extends Error {
  static $call(message, options) {
    return new ReferenceError(message, options)
  }

  get $defaultName() {
    return 'ReferenceError'
  }
}

class SyntaxError extends Error {
  static $call(message, options) {
    return new SyntaxError(message, options)
  }

  get $defaultName() {
    return 'SyntaxError'
  }
}

class TypeError extends Error {
  static $call(message, options) {
    return new TypeError(message, options)
  }

  get $defaultName() {
    return 'TypeError'
  }
}

class URIError extends Error {
  static $call(message, options) {
    return new URIError(message, options)
  }

  get $defaultName() {
    return 'URIError'
  }
}

function $textOr(value, fallback) {
  return value === undefined ? fallback : $toString(value)
}

function $isErrorKey(key) {
  return key === 'name' || key === 'message' || key === 'cause' || key === 'stack'
}

function $errorKey(key) {
  return key === '\0name' ? 'name' : key === '\0message' ? 'message' : key === '\0cause' ? 'cause' : key
}

// Whether it is an own key that is enumerable.
function $ownsErrorKey(error, key) {
  return $hasOwn(error, key === 'name' ? '\0name' : key === 'message' ? '\0message' : '\0cause')
}

// The setters would take a prototype's `message` or `cause` for the error's own, and add no key.
function $checkInheritedText(prototype) {
  if (prototype !== null && (prototype.$message !== undefined || prototype.$hasMessage || prototype.$hasCause)) {
    $fault('throw', 'The keys of an error that inherits a message or a cause cannot be listed')
  }
}

function $readError(error, key) {
  if (key === 'name') return error.name
  return key === 'message' ? error.message : key === 'cause' ? error.cause : $getKey(error, key)
}

function $refuseErrorKeys() {
  $fault('throw', "An error's name, message, cause and stack cannot be tested for or deleted")
}

function $throw(value) {
  $raise(value instanceof Error ? $toString(value) : $show(value))
}
