#include <stddef.h>
#include <stdint.h>

static uint32_t table[256], state;
static uint8_t data[4096];

static uint32_t next_random(void) {
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
    return state;
}

static uint32_t crc32(const uint8_t *bytes, size_t length) {
    uint32_t crc = 0xffffffff;
    for (size_t i = 0; i < length; i++) crc = table[(crc ^ bytes[i]) & 0xff] ^ (crc >> 8);
    return ~crc;
}

static uint32_t fnv1a(const uint8_t *bytes, size_t length) {
    uint32_t hash = 0x811c9dc5;
    for (size_t i = 0; i < length; i++) hash = (hash ^ bytes[i]) * 0x01000193;
    return hash;
}

long long tick(void) {
    for (int n = 0; n < 256; n++) {
        table[n] = n;
        for (int bit = 0; bit < 8; bit++) table[n] = table[n] & 1 ? 0xedb88320 ^ (table[n] >> 1) : table[n] >> 1;
    }
    state = 2463534242;
    uint32_t sum = 0;
    for (int block = 0; block < 150; block++) {
        for (size_t i = 0; i < sizeof data; i++) data[i] = next_random() >> 24;
        sum += crc32(data, sizeof data) ^ fnv1a(data, sizeof data);
    }
    return sum;
}
