/* Damages the carts that are its arguments, puts their checksums right, and runs those that the verifier passes.
 * The sanitizer sees any access outside the cart and the buffers, which are of exactly their sizes. */
#include "check.h"

enum { TRIALS = 6000, CHECKSUM_AT = 8, FIELDS_AT = 12, CODE_BOUNDS_AT = 68, MOST_BYTES = 1 << 16, STEPS = 300 };

static uint32_t below(uint32_t limit) {
  static uint64_t state = 1;
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (uint32_t)(state >> 33) % limit;
}

static void seal(uint8_t *cart, size_t size) {
  uint32_t crc = ~0u;
  for (size_t at = FIELDS_AT; at < size; at++) {
    crc ^= cart[at];
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
  }
  crc = ~crc;
  memcpy(cart + CHECKSUM_AT, &crc, 4);
}

/* Uses every argument in every way that it allows. */
static double anything(koyuki *vm) {
  static const struct { koyuki_type type; size_t size; } types[] = {
      {KOYUKI_UINT8, 1}, {KOYUKI_INT16, 2}, {KOYUKI_FLOAT, 4}, {KOYUKI_DOUBLE, 8}};
  double sum = 0;
  for (size_t index = 0, length; index < koyuki_arg_count(vm); index++) {
    const char *text = koyuki_arg_text(vm, index, &length);
    CHECK(!text || strlen(text) <= length);
    for (size_t i = 0; i < 4; i++) {
      void *array = koyuki_arg_array(vm, index, types[i].type, true, &length);
      if (array) memset(array, 0xff, length * types[i].size);
    }
    koyuki_take_fault(vm);
    koyuki_callback *callback = koyuki_arg_callback(vm, index, 0);
    if (callback) sum += koyuki_call_back(callback, &sum, 1);
    sum += koyuki_arg(vm, index);
  }
  koyuki_take_fault(vm);
  return below(4) ? sum : koyuki_allocate(vm, NULL, below(40));
}

/* Gives the machine whatever it asks for, and runs every function. Says whether the cart was valid. */
static bool run(const uint8_t *cart, size_t size) {
  char names[32][256];
  koyuki_function functions[33] = {{0}};
  uint64_t no_device;
  koyuki_config config = {.cart = cart, .cart_size = size, .functions = functions, .device = &no_device};
  koyuki_error error;
  koyuki *vm;
  for (int count = 0; !(vm = koyuki_create(&config, &error)) && error.needed < MOST_BYTES;) {
    if (error.status == KOYUKI_MISSING_FUNCTION && count < 32) {
      snprintf(names[count], sizeof *names, "%.*s", error.name_length, error.name);
      functions[count] = (koyuki_function){names[count], anything, NULL}, count++;
    } else if (error.status == KOYUKI_BUFFER_TOO_SMALL) {
      config.buffer = malloc(config.buffer_size = error.needed + 128 * below(2));
    } else if (error.status == KOYUKI_DEVICE_TOO_SMALL) {
      config.device = malloc(config.device_size = error.needed);
    } else {
      break;
    }
  }
  koyuki_status status = KOYUKI_OK;
  for (int function = 0; vm && status != KOYUKI_NOT_FOUND; function++) {
    const double args[] = {below(8), -1, 1e10};
    koyuki_set_steps_left(vm, STEPS);
    status = koyuki_start(vm, function, args, 3);
    int slices = 0;
    while (status == KOYUKI_OK && koyuki_resume(vm, 7, NULL) == KOYUKI_PAUSED) CHECK(++slices <= STEPS / 7);
    koyuki_line(vm);
    koyuki_raised(vm, NULL, NULL);
    koyuki_set(vm, koyuki_find_variable(vm, "foes.y"), below(4), 1);
  }
  if (config.device != &no_device) free(config.device);
  free(config.buffer);
  return vm;
}

int main(int count, char **paths) {
  CHECK(count > 1);
  for (int path = 1; path < count; path++) {
    static uint8_t original[MOST_BYTES];
    FILE *file = fopen(paths[path], "rb");
    CHECK(file);
    const uint32_t size = (uint32_t)fread(original, 1, sizeof original, file);
    CHECK(fclose(file) == 0 && run(original, size));
    uint32_t code[2];
    memcpy(code, original + CODE_BOUNDS_AT, sizeof code);
    int passed = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      const uint32_t kept = below(20) ? size : below(size);
      uint8_t *cart = memcpy(malloc(kept), original, kept);
      for (uint32_t changes = 1 + below(2); changes > 0; changes--) {
        const uint32_t at = below(2) ? below(size) : code[0] + below(code[1] - code[0]);
        if (at < kept) cart[at] = (uint8_t)(below(2) ? below(256) : cart[at] + below(5) - 2);
      }
      if (kept >= FIELDS_AT) seal(cart, kept);
      const bool is_valid = run(cart, kept);
      CHECK(kept == size || !is_valid);
      passed += is_valid;
      free(cart);
    }
    CHECK(passed > TRIALS / 10 && passed < TRIALS * 9 / 10);
  }
}
