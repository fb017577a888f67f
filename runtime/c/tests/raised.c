/* The faults that a script raises itself. */
#include "check.h"
#include "raised.yuki.c"

static bool raises(koyuki *vm, double how, const char *kind, const char *start) {
  const char *message;
  size_t length;
  CHECK_STATUS(attempt(vm, "fail", how), "index");
  const char *found = koyuki_raised(vm, &message, &length);
  return found && strcmp(found, kind) == 0 && length >= strlen(start) && memcmp(message, start, strlen(start)) == 0;
}

int main(void) {
  koyuki *vm = create((koyuki_config){RAISED_PROGRAM}, RAISED_BUFFER_SIZE);
  CHECK_STATUS(koyuki_call(vm, KOYUKI_TOP_LEVEL, NULL, 0, NULL), "ok");
  CHECK(raises(vm, 0, "throw", "no lives"));
  CHECK(raises(vm, 1, "throw", "Error: level 1"));
  CHECK_STATUS(attempt(vm, "fail", 3), "index");
  CHECK(!koyuki_raised(vm, NULL, NULL));
  CHECK(raises(vm, 2, "memory", ""));
  free(vm);
  return 0;
}
