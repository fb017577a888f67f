/* Every C type, through the trampolines that `--emit c` writes. */
#include "check.h"
#include "library.c"
#include "types.yuki.c"

static int lines;

double koyuki_host_log(koyuki *vm) {
  if (koyuki_arg(vm, 0) != koyuki_arg(vm, 1)) {
    fprintf(stderr, "line %u gave %.17g\n", (unsigned)koyuki_line(vm), koyuki_arg(vm, 0));
    koyuki_fail(vm);
  }
  return lines++;
}

int main(void) {
  koyuki *vm = create((koyuki_config){TYPES_PROGRAM, .more_callbacks = 3}, TYPES_BUFFER_SIZE + 3 * 8);
  CHECK_STATUS(koyuki_call(vm, KOYUKI_TOP_LEVEL, NULL, 0, NULL), "ok");
  CHECK(lines == 31);
  free(vm);
}
