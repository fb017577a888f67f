#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "koyuki.h"

#define CHECK(holds) ((holds) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #holds), exit(1)))
#define CHECK_STATUS(status, name) CHECK(strcmp(koyuki_status_name(status), name) == 0)

/* A machine in a buffer of exactly this size, so that the sanitizer sees any byte beyond it. `free` ends it. */
static inline koyuki *create(koyuki_config config, size_t size) {
  koyuki_error error;
  config.buffer = memset(malloc(size), 0xa5, size), config.buffer_size = size;
  koyuki *vm = koyuki_create(&config, &error);
  CHECK_STATUS(error.status, "ok");
  CHECK(vm == (koyuki *)config.buffer);
  return vm;
}

/* Calls a function with one argument, and gives its status. */
static inline koyuki_status attempt(koyuki *vm, const char *name, double arg) {
  return koyuki_call(vm, koyuki_find_function(vm, name), &arg, 1, NULL);
}

/* Calls a function that has to succeed, and gives its result. */
static inline double call(koyuki *vm, const char *name, double arg) {
  double result;
  CHECK_STATUS(koyuki_call(vm, koyuki_find_function(vm, name), &arg, 1, &result), "ok");
  return result;
}

static inline double get(koyuki *vm, const char *name, size_t index) {
  double value;
  CHECK_STATUS(koyuki_get(vm, koyuki_find_variable(vm, name), index, &value), "ok");
  return value;
}
