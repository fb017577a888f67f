/* The Channel Y as firmware. It plays the input file RECORDING, then prints the screen's CRC-32 and the RAM it used. */
#include <string.h>

#include "board.h"
#include "pong.yuki.c"

enum { WIDTH = 128, HEIGHT = 64, PAINT = 0x5a5a5a5a };

/* From the console's profile. */
static const char *const buttons[] = {
    "up1",   "down1", "left1",      "right1",      "up2",   "down2", "left2", "right2", "twistLeft1", "twistRight1",
    "pull1", "push1", "twistLeft2", "twistRight2", "pull2", "push2", "time",  "mode",   "hold",       "start"};
static const uint32_t palettes[4][4] = {{0xff3153, 0x02cc5d, 0x4b3ff3, 0xe0e0e0},
                                        {0xff3153, 0x02cc5d, 0x4b3ff3, 0x91ffa6},
                                        {0xff3153, 0x02cc5d, 0x4b3ff3, 0xced0ff},
                                        {0xfcfcfc, 0xfcfcfc, 0xfcfcfc, 0x101010}};

extern const char recording[];
__asm__(".pushsection .rodata\nrecording: .incbin \"" RECORDING "\"\n.byte 0\n.popsection");

static koyuki *vm;
static uint32_t frames;

static void print_number(const char *label, uint32_t number) {
  char digits[12] = {[10] = '\n'}, *first = digits + 10;
  do *--first = (char)('0' + number % 10);
  while (number /= 10);
  board_print(label);
  board_print(first);
}

static uint32_t number_at(const char *text) {
  uint32_t number = 0;
  for (; *text >= '0' && *text <= '9'; text++) number = number * 10 + (uint32_t)(*text - '0');
  return number;
}

static const char *next_line(const char *line) {
  line += strcspn(line, "\n");
  return *line ? line + 1 : NULL;
}

/* The number after a word such as "seed " at the start of a line. */
static uint32_t setting(const char *word) {
  for (const char *line = recording; line; line = next_line(line)) {
    if (strncmp(line, word, strlen(word)) == 0) return number_at(line + strlen(word));
  }
  return 0;
}

static void hold_buttons(const char *line) {
  for (size_t button = 0; button < sizeof buttons / sizeof *buttons; button++) {
    bool is_held = false;
    for (const char *word = line; !strchr("#\r\n", *word); word += strspn(word, " ")) {
      size_t length = strcspn(word, " #\r\n");
      is_held |= length == strlen(buttons[button]) && strncmp(word, buttons[button], length) == 0;
      word += length;
    }
    koyuki_set(vm, KOYUKI_BUTTONS, button, is_held);
  }
}

static bool run(int function) {
  koyuki_set_steps_left(vm, 10000000);
  koyuki_status status = koyuki_call(vm, function, NULL, 0, NULL);
  if (status != KOYUKI_OK) board_print(koyuki_status_name(status));
  return status == KOYUKI_OK;
}

static bool play_until(uint32_t end) {
  for (; frames < end; frames++) {
    if (!run(PONG_FUNCTION_tick)) return false;
  }
  return true;
}

/* A board with a display would send these colours to it. */
static uint32_t screen_crc32(void) {
  const uint8_t *video = koyuki_bytes(vm, KOYUKI_VIDEO, NULL), *rows = koyuki_bytes(vm, KOYUKI_ROW_PALETTE, NULL);
  uint32_t crc = ~0u;
  for (int pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
    uint32_t color = palettes[rows[pixel / WIDTH] % 4][video[pixel / 4] >> pixel % 4 * 2 & 3];
    for (int shift = 16; shift >= 0; shift -= 8) {
      crc ^= color >> shift & 0xff;
      for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
    }
  }
  return ~crc;
}

/* The C stack's depth since the last call, which leaves paint on all that is unused. */
static uint32_t stack_used(void) {
  volatile uint32_t *word = bss_end, *top;
  __asm__("mov %0, sp" : "=r"(top));
  while (*word == PAINT) word++;
  uint32_t used = (uint32_t)(stack_top - word) * 4;
  for (word = bss_end; word < top; word++) *word = PAINT;
  return used;
}

int main(void) {
  static uint64_t buffer[(PONG_BUFFER_SIZE - PONG_DEVICE_SIZE) / 8], device[PONG_DEVICE_SIZE / 8];
  static const koyuki_config config = {PONG_PROGRAM, .buffer = buffer, .buffer_size = sizeof buffer,
                                       .device = device, .device_size = sizeof device};
  stack_used();
  if (!(vm = koyuki_create(&config, NULL))) return 1;
  print_number("stackToLoad ", stack_used());

  koyuki_set(vm, KOYUKI_RANDOM, 0, setting("seed "));
  if (!run(KOYUKI_TOP_LEVEL)) return 1;
  for (const char *line = recording; line; line = next_line(line)) {
    if (*line < '0' || *line > '9') continue;
    if (!play_until(number_at(line))) return 1;
    hold_buttons(line);
  }
  if (!play_until(setting("frames "))) return 1;

  print_number("stackToRun ", stack_used());
  print_number("buffer ", sizeof buffer);
  print_number("device ", sizeof device);
  print_number("frames ", frames);
  print_number("screenCrc32 ", screen_crc32());
  return 0;
}
