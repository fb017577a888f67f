/* The smallest host. It holds the verifier and the whole interpreter, so it could run any cart. */
#include "hello.yuki.c"

int main(void) {
  static uint64_t buffer[HELLO_BUFFER_SIZE / 8];
  static const koyuki_config config = {HELLO_PROGRAM, .buffer = buffer, .buffer_size = sizeof buffer};
  koyuki *vm = koyuki_create(&config, NULL);
  return !vm || koyuki_call(vm, KOYUKI_TOP_LEVEL, NULL, 0, NULL) != KOYUKI_OK;
}
