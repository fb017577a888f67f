/* Koyuki's runtime: runs a cart where it lies, in a buffer that you provide. See docs/embedding.md.
 *
 * It allocates nothing and has no globals. Use each machine from one thread at a time, and not from an interrupt.
 * Values pass as doubles: a boolean is 0 or 1, `undefined` is NaN, and a handle or a function is its number. */
#ifndef KOYUKI_H
#define KOYUKI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct koyuki koyuki;
typedef uint32_t koyuki_handle; /* 0 is none */

typedef int koyuki_status;
enum {
  KOYUKI_OK,
  /* Faults. Variables stay as they were at that moment, and the machine can run again. */
  KOYUKI_NOT_A_NUMBER, KOYUKI_INDEX, KOYUKI_CALL_STACK, KOYUKI_STEPS, KOYUKI_HOST, KOYUKI_HANDLE,
  /* A call has used its slice of steps; another call is paused; there is no such function, variable or field. */
  KOYUKI_PAUSED = 16, KOYUKI_BUSY, KOYUKI_NOT_FOUND,
  /* Why koyuki_create failed. */
  KOYUKI_NOT_A_CART = 32, KOYUKI_CART_VERSION, KOYUKI_CART_TRUNCATED, KOYUKI_CART_CHECKSUM, KOYUKI_CART_INVALID,
  KOYUKI_BUFFER_TOO_SMALL, KOYUKI_DEVICE_TOO_SMALL, KOYUKI_MISSING_FUNCTION
};
const char *koyuki_status_name(koyuki_status); /* such as "buffer-too-small" */

/* ---- Machines */

typedef struct {
  const char *name;
  double (*call)(koyuki *);
  const char *declaration; /* if not NULL, the script's ffi() must give exactly this */
} koyuki_function;

typedef struct {
  const void *cart;
  size_t cart_size;
  const koyuki_function *functions; /* up to one with no name; may be NULL */
  uint64_t *buffer;
  size_t buffer_size; /* in bytes, as all sizes are */
  uint64_t *device;   /* a console's variables, such as video memory; if NULL, they are in the buffer */
  size_t device_size;
  void *user;
  size_t more_callbacks; /* beyond 4, up to 251; each takes 8 more bytes of the buffer */
} koyuki_config;

typedef struct {
  koyuki_status status;
  size_t needed;    /* the size that a buffer must have */
  const char *name; /* the missing function, for "%.*s" */
  int name_length;
} koyuki_error;

/* Verifies the cart and makes a machine, or gives NULL. Nothing runs yet. The error may be NULL. The cart, the
 * functions and the buffers must stay where they are; the config need not. There is nothing to destroy. */
koyuki *koyuki_create(const koyuki_config *, koyuki_error *);
void *koyuki_user(koyuki *);

typedef struct { size_t buffer, least_free, deepest_stack; } koyuki_statistics;
void koyuki_get_statistics(koyuki *, koyuki_statistics *);

/* ---- Calls. `result` may be NULL. Missing arguments are 0. */

enum { KOYUKI_TOP_LEVEL = 0 };
int koyuki_find_function(koyuki *, const char *name); /* -1 if there is none */
const char *koyuki_why_no_function(koyuki *, const char *name); /* such as its error; NULL if there is one */
koyuki_status koyuki_call(koyuki *, int function, const double *args, size_t count, double *result);
koyuki_status koyuki_start(koyuki *, int function, const double *args, size_t count);
koyuki_status koyuki_resume(koyuki *, uint32_t steps, double *result); /* KOYUKI_PAUSED until it is done */
void koyuki_cancel(koyuki *);
void koyuki_set_steps_left(koyuki *, uint64_t steps); /* past them, the fault KOYUKI_STEPS; at first, no limit */
uint64_t koyuki_steps_left(koyuki *);
uint32_t koyuki_line(koyuki *); /* of the last fault or pause; 0 in a stripped cart */
/* After KOYUKI_INDEX: "memory", "throw" or "index" if a 'use koyuki' script raised the fault itself, or else NULL.
 * The message is UTF-8 with no NUL after it, and is good until the script next runs. Either pointer may be NULL. */
const char *koyuki_raised(koyuki *, const char **message, size_t *length);

/* ---- Variables: "score", "ball.x", or "foes.x" for foes[index].x. One that is no array has only the index 0.
 * While a call is paused they can be read, but setting one is KOYUKI_BUSY. */

int koyuki_find_variable(koyuki *, const char *name); /* -1 if there is none */
size_t koyuki_length(koyuki *, int variable);
koyuki_status koyuki_get(koyuki *, int variable, size_t index, double *value);
koyuki_status koyuki_set(koyuki *, int variable, size_t index, double value);

/* A console's fixed ports, as variables. koyuki_find_variable finds any other by its name, if the cart uses it. */
enum {
  KOYUKI_VIDEO = 0x10000, KOYUKI_ROW_PALETTE, KOYUKI_BUTTONS, KOYUKI_RANDOM, KOYUKI_TONE, KOYUKI_TONE_TICKS, KOYUKI_SAVED
};
/* An array's elements, packed from the lowest bit up; NULL unless it starts a byte. `size` may be NULL. */
const uint8_t *koyuki_bytes(koyuki *, int variable, size_t *size);

/* ---- Inside a host function. One that gives NULL here has failed already: just return. */

typedef int koyuki_type;
enum {
  KOYUKI_BOOL = 0, KOYUKI_UINT8 = 7, KOYUKI_UINT16 = 15, KOYUKI_UINT32 = 31, KOYUKI_INT8 = 39, KOYUKI_INT16 = 47,
  KOYUKI_INT32 = 63, KOYUKI_FLOAT, KOYUKI_DOUBLE, KOYUKI_HANDLE_TYPE, KOYUKI_INT64, KOYUKI_STRUCT = 127
};

size_t koyuki_arg_count(koyuki *);
double koyuki_arg(koyuki *, size_t index);
int64_t koyuki_truncate(double); /* a cast that is defined for all doubles: it saturates, and NaN gives 0 */
int64_t koyuki_arg_int(koyuki *, size_t index); /* converts in that way */
int64_t koyuki_wrap(double); /* keeps the low 64 bits instead, as a store would; NaN and the infinities give 0 */
koyuki_handle koyuki_arg_handle(koyuki *, size_t index); /* 0 unless it is a handle */
bool koyuki_arg_is_text(koyuki *, size_t index);
/* These point into the cart or the buffer, until the function returns. `length` may be NULL. */
const char *koyuki_arg_text(koyuki *, size_t index, size_t *length);
void *koyuki_arg_array(koyuki *, size_t index, koyuki_type, bool to_write, size_t *length);
void koyuki_fail(koyuki *); /* when the function returns, the script has the fault KOYUKI_HOST */

/* A script's function with its user data, which fits C's `void *`. Asking twice gives the same one. */
typedef struct koyuki_callback koyuki_callback;
koyuki_callback *koyuki_arg_callback(koyuki *, size_t index, int32_t user_data);
int32_t koyuki_callback_data(koyuki_callback *);
void koyuki_release_callback(koyuki_callback *);
/* Gives 0 if it fails. Its fault then stops the script that is running, or else waits for koyuki_take_fault. */
double koyuki_call_back(koyuki_callback *, const double *args, size_t count);
koyuki_status koyuki_take_fault(koyuki *);

/* ---- Structs, as a script's global records. A list of fields ends with KOYUKI_END. */

typedef struct koyuki_field {
  const char *name;
  size_t offset, size;
  koyuki_type type;
  size_t length;
  const struct koyuki_field *fields;
} koyuki_field;

#define KOYUKI_MEMBER(S, name, type, length, fields) \
  {#name, offsetof(S, name), sizeof(((S *)0)->name), type, length, fields}
#define KOYUKI_FIELD(S, name, type) KOYUKI_MEMBER(S, name, type, 1, NULL)
#define KOYUKI_ARRAY(S, name, type, length) KOYUKI_MEMBER(S, name, type, length, NULL)
#define KOYUKI_NESTED(S, name, fields, length) KOYUKI_MEMBER(S, name, KOYUKI_STRUCT, length, fields)
#define KOYUKI_END {NULL, 0, 0, 0, 0, NULL}

/* `index` picks one of an array of records. After an error nothing has changed. */
koyuki_status koyuki_set_record(koyuki *, const char *name, size_t index, const koyuki_field *, const void *, size_t);
koyuki_status koyuki_get_record(koyuki *, const char *name, size_t index, const koyuki_field *, void *, size_t);

/* ---- Handles: objects in the rest of the buffer. A kind and its hooks may be NULL. Hooks must not use the machine. */

typedef struct koyuki_marker koyuki_marker;
typedef struct {
  void (*mark)(const void *object, size_t size, koyuki_marker *); /* calls koyuki_mark for each handle in it */
  void (*release)(void *object, size_t size);
} koyuki_kind;

/* Zero bytes, aligned to 8; 0 if there is no room. A new object is kept at least until the script next runs. */
koyuki_handle koyuki_allocate(koyuki *, const koyuki_kind *, size_t size);
/* Good until the next allocation or collection. A handle that is stale or of another kind gives NULL. In a host
 * function that is the fault KOYUKI_HANDLE, as it is for koyuki_pin and koyuki_free. `size` may be NULL. */
void *koyuki_object(koyuki *, koyuki_handle, const koyuki_kind *, size_t *size);
void koyuki_mark(koyuki_marker *, koyuki_handle);
koyuki_status koyuki_pin(koyuki *, koyuki_handle, bool pinned); /* keeps an object that only C holds */
koyuki_status koyuki_free(koyuki *, koyuki_handle);
void koyuki_free_all(koyuki *);
size_t koyuki_collect(koyuki *); /* gives the bytes that are free */

#ifdef __cplusplus
}
#endif
#endif
