/* What C holds of a script, and a script of C: callbacks and handles. */
#include "check.h"
#include "holding.yuki.c"

static int (*callback)(int, void *);
static void *callback_data;

void later(int (*function)(int, void *), void *data) { callback = function, callback_data = data; }
int now(int index) { return callback(index, callback_data) + callback(0, callback_data); }

static void callbacks_are_counted(size_t more) {
  koyuki *vm = create((koyuki_config){HOLDING_PROGRAM, .more_callbacks = more}, HOLDING_BUFFER_SIZE + 8 * more);
  for (size_t turn = 0; turn < 3 * (4 + more); turn++) call(vm, "plan", (double)(turn % (4 + more)));
  CHECK(attempt(vm, "plan", 999) == KOYUKI_HOST && callback(1, callback_data) == (int)more + 3);
  koyuki_release_callback(callback_data);
  CHECK(callback(1, callback_data) == 0 && koyuki_take_fault(vm) == KOYUKI_NOT_FOUND);
  call(vm, "plan", 999);
  CHECK(callback(1, callback_data) == 999);
  koyuki_statistics statistics;
  koyuki_get_statistics(vm, &statistics);
  CHECK(statistics.buffer == HOLDING_BUFFER_SIZE + 8 * more);
  free(vm);
}

static void a_callbacks_fault_is_not_lost(void) {
  koyuki *vm = create((koyuki_config){HOLDING_PROGRAM}, HOLDING_BUFFER_SIZE);
  call(vm, "plan", 7);
  CHECK(attempt(vm, "relay", 2) == KOYUKI_INDEX && get(vm, "calls", 0) == 1 && koyuki_take_fault(vm) == KOYUKI_OK);
  CHECK(callback(2, callback_data) == 0 && call(vm, "relay", 1) == 14);
  CHECK(koyuki_take_fault(vm) == KOYUKI_INDEX && koyuki_take_fault(vm) == KOYUKI_OK);
  CHECK(koyuki_start(vm, HOLDING_FUNCTION_look, NULL, 0) == KOYUKI_OK);
  CHECK(callback(0, callback_data) == 0 && koyuki_take_fault(vm) == KOYUKI_BUSY);
  free(vm);
}

/* `outside` leaks unless each box is released, and is freed twice if one is released twice. */
typedef struct { koyuki_handle inner; uint8_t *outside; } Box;

static void mark(const void *box, size_t size, koyuki_marker *marker) {
  CHECK(size == sizeof(Box));
  koyuki_mark(marker, ((const Box *)box)->inner);
}

static void release(void *box, size_t size) {
  CHECK(size == sizeof(Box));
  free(((Box *)box)->outside);
}

static const koyuki_kind box_kind = {mark, release};

koyuki_handle make(koyuki *vm, uint8_t fill, koyuki_handle inner) {
  koyuki_handle handle = koyuki_allocate(vm, &box_kind, sizeof(Box));
  Box *box = koyuki_object(vm, handle, &box_kind, NULL);
  if (box) *box = (Box){inner, memset(malloc(1), fill, 1)};
  return handle;
}

int peek(koyuki *vm, koyuki_handle handle) {
  const Box *box = koyuki_object(vm, handle, &box_kind, NULL);
  return box ? *box->outside + (box->inner ? peek(vm, box->inner) : 0) : 0;
}

void discard(koyuki *vm, koyuki_handle handle) { koyuki_free(vm, handle); }

static void handles_outlive_moves(void) {
  koyuki *vm = create((koyuki_config){HOLDING_PROGRAM}, HOLDING_BUFFER_SIZE + 512);
  const size_t room = koyuki_collect(vm);
  size_t size;
  CHECK(attempt(vm, "look", 0) == KOYUKI_HANDLE && call(vm, "churn", 3) == 3);
  const koyuki_handle pinned = koyuki_allocate(vm, NULL, 5);
  char *before = strcpy(koyuki_object(vm, pinned, NULL, NULL), "snow");
  CHECK(koyuki_pin(vm, pinned, true) == KOYUKI_OK && call(vm, "echo", pinned) == pinned);
  call(vm, "hold", 42);
  CHECK(call(vm, "churn", 200) == 197 + 198 + 199 && call(vm, "look", 0) == 42);
  char *after = koyuki_object(vm, pinned, NULL, &size);
  CHECK(after != before && strcmp(after, "snow") == 0 && size == 5);

  call(vm, "drop", 0);
  CHECK(attempt(vm, "look", 0) == KOYUKI_HANDLE && attempt(vm, "drop", 0) == KOYUKI_HANDLE);
  CHECK(koyuki_set(vm, HOLDING_VARIABLE_held, 0, pinned) == KOYUKI_OK && get(vm, "held", 0) == pinned);
  CHECK(attempt(vm, "look", 0) == KOYUKI_HANDLE);
  CHECK(!koyuki_allocate(vm, NULL, room) && !koyuki_allocate(vm, NULL, SIZE_MAX));
  CHECK(!koyuki_object(vm, pinned, &box_kind, NULL) && koyuki_take_fault(vm) == KOYUKI_OK);
  koyuki_free_all(vm);
  CHECK(!koyuki_object(vm, pinned, NULL, NULL));
  free(vm);

  vm = create((koyuki_config){HOLDING_PROGRAM}, HOLDING_BUFFER_SIZE);
  CHECK(attempt(vm, "hold", 1) == KOYUKI_HANDLE && koyuki_collect(vm) == 0);
  free(vm);
}

int main(void) {
  callbacks_are_counted(0);
  callbacks_are_counted(251);
  a_callbacks_fault_is_not_lost();
  handles_outlive_moves();
}
