/* Loading, calls, steps, variables and records. */
#include <math.h>

#include "check.h"
#include "machine.yuki.c"

static const koyuki_config config = {MACHINE_PROGRAM};

double koyuki_host_log(koyuki *vm) {
  size_t length;
  CHECK(koyuki_arg_count(vm) == 3 && koyuki_arg_is_text(vm, 0) && !koyuki_arg_is_text(vm, 1));
  CHECK(strcmp(koyuki_arg_text(vm, 0, &length), "count") == 0 && length == 5);
  CHECK(koyuki_arg(vm, 2) == 1 && isnan(koyuki_arg(vm, 3)) && koyuki_arg_int(vm, 3) == 0);
  *(int64_t *)koyuki_user(vm) = koyuki_arg_int(vm, 1);
  return 0;
}

static koyuki_error refusal(koyuki_config refused) {
  koyuki_error error;
  CHECK(!koyuki_create(&refused, &error) && !koyuki_create(&refused, NULL));
  return error;
}

static void loading_names_what_is_wrong(void) {
  uint64_t buffer[MACHINE_BUFFER_SIZE / 8];
  uint8_t copy[sizeof machine_cart];
  const koyuki_config good = {MACHINE_PROGRAM, .buffer = buffer, .buffer_size = sizeof buffer};
  koyuki_config bad = good;
  for (bad.buffer_size = 0; bad.buffer_size < sizeof buffer; bad.buffer_size++) {
    CHECK(refusal(bad).status == KOYUKI_BUFFER_TOO_SMALL && refusal(bad).needed == sizeof buffer);
  }
  bad = good, bad.buffer = NULL;
  CHECK_STATUS(refusal(bad).status, "buffer-too-small");
  bad = good, bad.more_callbacks = 2;
  CHECK(refusal(bad).needed == sizeof buffer + 16);

  const koyuki_function others[] = {{"lo", koyuki_host_log, NULL}, {"logs", koyuki_host_log, NULL}, {"log", NULL, NULL},
                                    {"log", koyuki_host_log, "void log(void)"}, {NULL, NULL, NULL}};
  for (int has_table = 0; has_table < 2; has_table++) {
    bad = good, bad.functions = has_table ? others : NULL;
    koyuki_error error = refusal(bad);
    CHECK(error.status == KOYUKI_MISSING_FUNCTION && error.name_length == 3 && memcmp(error.name, "log", 3) == 0);
  }

  const struct { size_t at; koyuki_status status; } damages[] = {
      {0, KOYUKI_NOT_A_CART}, {4, KOYUKI_CART_VERSION}, {100, KOYUKI_CART_CHECKSUM}};
  for (size_t i = 0; i < 3; i++) {
    bad = good, bad.cart = memcpy(copy, machine_cart, sizeof copy), copy[damages[i].at] ^= 2;
    CHECK(refusal(bad).status == damages[i].status);
  }
  bad = good, bad.cart_size--;
  CHECK(refusal(bad).status == KOYUKI_CART_TRUNCATED);
  bad.cart = NULL;
  CHECK_STATUS(refusal(bad).status, "not-a-cart");
}

static void machines_are_apart(void) {
  int64_t logged[2] = {0};
  const koyuki_function unordered[] = {{"other", koyuki_host_log, NULL}, {"log", koyuki_host_log, NULL}, {0}};
  koyuki_config second = config;
  second.functions = unordered, second.user = &logged[1];
  koyuki *vms[] = {create((koyuki_config){MACHINE_PROGRAM, .user = logged}, MACHINE_BUFFER_SIZE),
                   create(second, MACHINE_BUFFER_SIZE)};
  for (int i = 0; i < 2; i++) CHECK(koyuki_call(vms[i], KOYUKI_TOP_LEVEL, NULL, 0, NULL) == KOYUKI_OK);
  CHECK(call(vms[0], "add", 300) == 44 && call(vms[1], "add", 65537.9) == 1);
  for (int i = 0; i < 2; i++) CHECK(isnan(call(vms[i], "report", 0))), free(vms[i]);
  CHECK(logged[0] == 44 && logged[1] == 1);
}

static void a_missing_function_has_its_reason(koyuki *vm) {
  CHECK(koyuki_find_function(vm, "label") == -1 && !koyuki_why_no_function(vm, "add"));
  CHECK(strstr(koyuki_why_no_function(vm, "label"), "`'n'` is a string, not a number"));
  CHECK(strstr(koyuki_why_no_function(vm, "lab"), "does not declare it"));
}

static void faults_leave_the_machine_usable(koyuki *vm) {
  CHECK(attempt(vm, "poke", 4) == KOYUKI_INDEX && koyuki_line(vm) == 19);
  CHECK(attempt(vm, "add", NAN) == KOYUKI_NOT_A_NUMBER);
  CHECK(attempt(vm, "nothing", 0) == KOYUKI_NOT_FOUND && koyuki_call(vm, 1 << 16, NULL, 0, NULL) == KOYUKI_NOT_FOUND);
  koyuki_statistics shallow, deep;
  CHECK(call(vm, "deep", 3) == 3);
  koyuki_get_statistics(vm, &shallow);
  CHECK(attempt(vm, "deep", 60000) == KOYUKI_CALL_STACK && call(vm, "deep", 3) == 3);
  koyuki_get_statistics(vm, &deep);
  CHECK(deep.buffer == MACHINE_BUFFER_SIZE && deep.deepest_stack > shallow.deepest_stack);
  CHECK(deep.least_free + deep.deepest_stack == shallow.least_free + shallow.deepest_stack);
  koyuki_set_steps_left(vm, 100);
  CHECK(attempt(vm, "spin", 1000) == KOYUKI_STEPS && koyuki_steps_left(vm) == 0);
  koyuki_set_steps_left(vm, UINT64_MAX);
}

static void slices_give_the_whole_result(koyuki *vm) {
  double turns = 1000, result;
  int pauses = 0;
  CHECK(koyuki_resume(vm, 10, NULL) == KOYUKI_NOT_FOUND);
  CHECK(koyuki_start(vm, MACHINE_FUNCTION_spin, &turns, 1) == KOYUKI_OK);
  for (; koyuki_resume(vm, 100, &result) == KOYUKI_PAUSED; pauses++) CHECK(attempt(vm, "add", 1) == KOYUKI_BUSY);
  uint32_t sum = 0;
  for (uint32_t i = 0; i < turns; i++) sum = sum * 31 + i;
  CHECK(result == sum && pauses >= 9 && pauses <= 10);
  CHECK(koyuki_start(vm, MACHINE_FUNCTION_spin, &turns, 1) == KOYUKI_OK && koyuki_resume(vm, 5, NULL) == KOYUKI_PAUSED);
  CHECK(koyuki_set(vm, MACHINE_VARIABLE_count, 0, 9) == KOYUKI_BUSY && get(vm, "count", 0) == 0);
  koyuki_cancel(vm);
  CHECK(call(vm, "spin", turns) == sum);
}

static void variables_wrap_as_stores_do(koyuki *vm) {
  const int levels = koyuki_find_variable(vm, "levels");
  CHECK(levels == MACHINE_VARIABLE_levels && koyuki_length(vm, levels) == 4);
  CHECK(koyuki_set(vm, levels, 3, 17) == KOYUKI_OK && get(vm, "levels", 3) == -15);
  CHECK(koyuki_set(vm, levels, 4, 0) == KOYUKI_INDEX && koyuki_set(vm, levels, SIZE_MAX / 2 + 1, 0) == KOYUKI_INDEX);
  CHECK(koyuki_set(vm, levels, 0, INFINITY) == KOYUKI_NOT_A_NUMBER);
  CHECK(koyuki_set(vm, MACHINE_VARIABLE_ratio, 0, 0.25) == KOYUKI_OK && get(vm, "ratio", 0) == 0.25);
  CHECK(koyuki_get(vm, MACHINE_VARIABLE_ratio, 1, NULL) == KOYUKI_INDEX);
  const int strangers[] = {koyuki_find_variable(vm, "level"), koyuki_find_variable(vm, NULL), 999, INT32_MAX, INT32_MIN};
  for (size_t i = 0; i < 5; i++) {
    CHECK(koyuki_get(vm, strangers[i], 0, NULL) == KOYUKI_NOT_FOUND && !koyuki_bytes(vm, strangers[i], NULL));
  }
}

typedef struct { float scale; bool on; } At;
typedef struct { char unused; int64_t x; At at; uint16_t marks[2]; } Point;
typedef struct { uint8_t x; double y; } Foe;

static void structs_become_records(koyuki *vm) {
  const koyuki_field at[] = {KOYUKI_FIELD(At, scale, KOYUKI_FLOAT), KOYUKI_FIELD(At, on, KOYUKI_BOOL), KOYUKI_END};
  const koyuki_field point[] = {KOYUKI_FIELD(Point, x, KOYUKI_INT64), KOYUKI_NESTED(Point, at, at, 1),
                                KOYUKI_ARRAY(Point, marks, KOYUKI_UINT16, 2), KOYUKI_END};
  const koyuki_field foe[] = {KOYUKI_FIELD(Foe, x, KOYUKI_UINT8), KOYUKI_FIELD(Foe, y, KOYUKI_DOUBLE), KOYUKI_END};
  const koyuki_field mistyped[] = {KOYUKI_FIELD(Foe, x, KOYUKI_INT32), foe[1], KOYUKI_END};
  Point given = {0, -200, {1.5f, true}, {7, 258}}, taken = {.unused = 9};
  CHECK(koyuki_set_record(vm, "point", 0, point, &given, sizeof given) == KOYUKI_OK);
  CHECK(koyuki_set_record(vm, "foes", 2, foe, &(Foe){5, -3.5}, sizeof(Foe)) == KOYUKI_OK);
  CHECK(call(vm, "weigh", 0) == -300 + 2 - 3 - 15 + 0.25);
  CHECK(koyuki_get_record(vm, "point", 0, point, &taken, sizeof taken) == KOYUKI_OK);
  CHECK(taken.unused == 9 && taken.x == -200 && taken.at.on && taken.at.scale == 1.5f && taken.marks[1] == 2);

  CHECK(koyuki_set_record(vm, "foes", 2, foe, &(Foe){6, NAN}, sizeof(Foe)) == KOYUKI_NOT_A_NUMBER);
  CHECK(koyuki_set_record(vm, "foes", 3, foe, &(Foe){6, 0}, sizeof(Foe)) == KOYUKI_INDEX);
  CHECK(koyuki_set_record(vm, "foes", 2, foe, &(Foe){6, 0}, 1) == KOYUKI_NOT_FOUND);
  CHECK(koyuki_set_record(vm, "foes", 2, mistyped, &(Foe){6, 0}, sizeof(Foe)) == KOYUKI_NOT_FOUND);
  CHECK(koyuki_set_record(vm, "foes", 2, at, &given, sizeof given) == KOYUKI_NOT_FOUND);
  CHECK(koyuki_set_record(vm, "count", 0, foe, &given, sizeof given) == KOYUKI_NOT_FOUND);
  CHECK(get(vm, "foes.x", 2) == 5);
}

int main(void) {
  loading_names_what_is_wrong();
  machines_are_apart();
  koyuki *vm = create(config, MACHINE_BUFFER_SIZE);
  a_missing_function_has_its_reason(vm);
  faults_leave_the_machine_usable(vm);
  slices_give_the_whole_result(vm);
  variables_wrap_as_stores_do(vm);
  structs_become_records(vm);
  free(vm);
}
