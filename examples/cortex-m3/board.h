/* All that the firmware needs of its board. The result of main() is qemu's exit status. */
#include <stdint.h>

extern uint32_t bss_end[], stack_top[];

void board_print(const char *text);
