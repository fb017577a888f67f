/* Start-up, and output through semihosting, which a debug probe or qemu answers. */
#include "board.h"

extern uint32_t data_source[], data_start[], data_end[];
int main(void);

enum { WRITE_TEXT = 0x04, EXIT = 0x18, SUCCESS = 0x20026, FAILURE = 0x20023 };

static void semihost(uint32_t operation, uintptr_t argument) {
  register uint32_t r0 __asm__("r0") = operation;
  register uintptr_t r1 __asm__("r1") = argument;
  __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

void board_print(const char *text) { semihost(WRITE_TEXT, (uintptr_t)text); }

static void fail(void) {
  for (;;) semihost(EXIT, FAILURE);
}

void reset(void) {
  const uint32_t *from = data_source;
  for (uint32_t *to = data_start; to < bss_end; to++) *to = to < data_end ? *from++ : 0;
  if (main() == 0) semihost(EXIT, SUCCESS);
  fail();
}

__attribute__((section(".vectors"), used)) static const struct {
  uint32_t *stack;
  void (*handlers[3])(void);
} vectors = {stack_top, {reset, fail, fail}};
