/* A function for each kind of type. `types.yuki.js` calls them, both linked in and through --allow-ffi. */
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

int8_t narrow(uint8_t a, int16_t b) { return (int8_t)(a + b); }
uint32_t widest(void) { return UINT32_MAX; }
long long shifted(long long value, unsigned by) { return value * (1ll << by); }
uint64_t top_bit(void) { return 1ull << 63; }
bool negate(bool truth) { return !truth; }
float halve(float value) { return value / 2; }
size_t measure(char *text, size_t length) { return strlen(text) * 100 + length; }

double mixed(int a, double b, short c, float d, long e, double f, int g, int h, int i, unsigned char j, int k) {
  return a + 2 * b + 3 * c + 4 * d + 5 * (double)e + 6 * f + 7 * g + 8 * h + 9 * i + 10 * j + 11 * k;
}

void scale(int16_t *values, size_t count, int by) {
  for (size_t i = 0; i < count; i++) values[i] = (int16_t)(values[i] * by);
}

double total(const double *values, size_t count, const float *more) {
  double sum = more[1];
  for (size_t i = 0; i < count; i++) sum += values[i];
  return sum;
}

int each(void *data, int times, int (*visit)(int, float, void *)) {
  int sum = 0;
  for (int i = 0; i < times; i++) sum += visit(i, 0.5f, data);
  return sum;
}

double apply(double (*function)(double), double value) { return function(function(value)); }

static bool (*kept)(void *);
static void *kept_data;

void keep(bool (*function)(void *), void *data) { kept = function, kept_data = data; }
bool fire(void) { return kept(kept_data); }

/* The low and the high half of a 64-bit argument. */
double low_half(uint64_t value) { return (uint32_t)value; }
double high_half(long long value) { return (uint32_t)((uint64_t)value >> 32); }
double high_half_of(uint64_t (*get)(void)) { return (uint32_t)(get() >> 32); }
int int_of(int (*get)(void)) { return get(); }

/* Each letter is the type of a further argument. */
double weigh(const char *types, ...) {
  va_list rest;
  double sum = 0;
  va_start(rest, types);
  for (; *types; types++) {
    sum = 10 * sum + (*types == 'd' ? va_arg(rest, double) : *types == 'z' ? (double)va_arg(rest, size_t) : va_arg(rest, int));
  }
  va_end(rest);
  return sum;
}

/* C and the callback each read what the other has written. */
int take_turns(int32_t *values, void (*turn)(void)) {
  values[0] = 5;
  turn();
  values[2] = values[1] + 1;
  return values[1];
}

int look_after(const int32_t *values, void (*turn)(void)) { return turn(), values[1]; }
