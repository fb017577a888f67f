/* A C host: functions, a timer, a struct, variables, and a long call in slices. */
#include <stdio.h>
#include <stdlib.h>

#include "thermostat.yuki.c"

typedef struct { bool open; } Window;
typedef struct { float temperature; Window window; } Room;

static const koyuki_field window_fields[] = {KOYUKI_FIELD(Window, open, KOYUKI_BOOL), KOYUKI_END};
static const koyuki_field room_fields[] = {
    KOYUKI_FIELD(Room, temperature, KOYUKI_FLOAT), KOYUKI_NESTED(Room, window, window_fields, 1), KOYUKI_END};

static Room room = {17, {false}};
static bool is_heating;
static struct { int period; void (*call)(int, void *); void *data; } timer;

/* What the script declares with ffi(). They are ordinary C functions. */

void set_heater(bool on) { is_heating = on; }

void say(const char *text, double value) { printf("%s %g\n", text, value); }

float average(const float *values, size_t count) {
  float sum = 0;
  for (size_t i = 0; i < count; i++) sum += values[i];
  return sum / (float)count;
}

void set_timer(int minutes, void (*call)(int, void *), void *data) {
  timer.period = minutes, timer.call = call, timer.data = data;
}

static void check(koyuki *vm, koyuki_status status) {
  if (status == KOYUKI_OK) return;
  fprintf(stderr, "%s at line %u\n", koyuki_status_name(status), (unsigned)koyuki_line(vm));
  exit(1);
}

int main(void) {
  static uint64_t buffer[THERMOSTAT_BUFFER_SIZE / 8];
  koyuki_error error;
  koyuki *vm = koyuki_create(&(koyuki_config){THERMOSTAT_PROGRAM, .buffer = buffer, .buffer_size = sizeof buffer}, &error);
  if (!vm) {
    fprintf(stderr, "%s %.*s\n", koyuki_status_name(error.status), error.name_length, error.name);
    return 1;
  }
  check(vm, koyuki_set(vm, THERMOSTAT_VARIABLE_target, 0, 20));
  check(vm, koyuki_set_record(vm, "room", 0, room_fields, &room, sizeof room));
  check(vm, koyuki_call(vm, KOYUKI_TOP_LEVEL, NULL, 0, NULL));

  for (int minute = 0; minute < 60; minute++) {
    room.temperature += is_heating ? 0.25f : -0.125f;
    room.window.open = minute >= 50;
    check(vm, koyuki_set_record(vm, "room", 0, room_fields, &room, sizeof room));
    if (minute % timer.period == 0) timer.call(minute, timer.data);
    check(vm, koyuki_take_fault(vm));
  }

  double limit = 10000, primes;
  koyuki_status status;
  check(vm, koyuki_start(vm, THERMOSTAT_FUNCTION_countPrimes, &limit, 1));
  while ((status = koyuki_resume(vm, 1000, &primes)) == KOYUKI_PAUSED) {
    /* The rest of the main loop runs here. */
  }
  check(vm, status);
  printf("%g primes\n", primes);
  return 0;
}
