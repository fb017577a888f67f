#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef int64_t I;
typedef uint64_t U;

/* Every array, packed by the bit. A position is the number of a bit here. The machine has to be little-endian. */
extern unsigned char memory[];

static inline double from_bits(U bits) { double value; memcpy(&value, &bits, 8); return value; }
static inline I to_bits(double value) { I bits; memcpy(&bits, &value, 8); return bits; }
static inline double from_single(uint32_t bits) { float value; memcpy(&value, &bits, 4); return value; }
static inline I to_single(float value) { uint32_t bits; memcpy(&bits, &value, 4); return bits; }

static inline I wrap(U value, int bits, int is_signed) {
    return is_signed ? (I)(value << (64 - bits)) >> (64 - bits) : (I)(value << (64 - bits) >> (64 - bits));
}

static inline I load(I position, int bits, int is_signed) {
    U word;
    memcpy(&word, memory + position / 8, 8);
    return wrap(word >> position % 8, bits, is_signed);
}

static inline void store(I position, int bits, U value) {
    U word, mask = ~(U)0 >> (64 - bits) << position % 8;
    memcpy(&word, memory + position / 8, 8);
    word = (word & ~mask) | (value << position % 8 & mask);
    memcpy(memory + position / 8, &word, 8);
}

static inline void fill(I to, int bits, I count, U value) {
    for (I i = 0; i < count; i++) store(to + i * bits, bits, value);
}

static inline void copy(I to, I from, int bits, I count) {
    for (I i = 0; i < count; i++) store(to + i * bits, bits, load(from + i * bits, bits, 0));
}

static inline I min(I a, I b) { return a < b ? a : b; }
static inline I max(I a, I b) { return a > b ? a : b; }
static inline I absolute(I a) { return a < 0 ? (I)-(U)a : a; }
static inline I rem(I a, I b) { return b == -1 ? 0 : a % b; }
static inline double js_min(double a, double b) { return a != a ? a : a < b || (a == b && signbit(a)) ? a : b; }
static inline double js_max(double a, double b) { return -js_min(-a, -b); }
static inline I to_wide(double a) { return a != a ? 0 : a >= 0x1p63 ? INT64_MAX : a <= -0x1p63 ? INT64_MIN : (I)a; }

static inline void fault(const char *kind) { printf("fault: %s\n", kind); exit(3); }
