/* Objects that C makes and a script holds: words of any length, and pairs that reach other objects. */
#include <stdio.h>
#include <string.h>

#include "words.yuki.c"

typedef struct { koyuki_handle first, rest; } Pair;

static int words_alive;

static void release_word(void *object, size_t size) {
  (void)object, (void)size;
  words_alive--;
}

static void mark_pair(const void *object, size_t size, koyuki_marker *marker) {
  const Pair *pair = object;
  (void)size;
  koyuki_mark(marker, pair->first);
  koyuki_mark(marker, pair->rest);
}

static const koyuki_kind word_kind = {.release = release_word}, pair_kind = {.mark = mark_pair};

/* If there is no room the handle is 0, and koyuki_object makes that the script's fault. */
static koyuki_handle copy(koyuki *vm, const koyuki_kind *kind, const void *bytes, size_t size) {
  koyuki_handle handle = koyuki_allocate(vm, kind, size);
  void *object = koyuki_object(vm, handle, kind, NULL);
  if (object) memcpy(object, bytes, size);
  return handle;
}

koyuki_handle word(koyuki *vm, const char *text) {
  koyuki_handle handle = copy(vm, &word_kind, text, strlen(text) + 1);
  words_alive += handle != 0;
  return handle;
}

koyuki_handle pair(koyuki *vm, koyuki_handle first, koyuki_handle rest) {
  return copy(vm, &pair_kind, &(Pair){first, rest}, sizeof(Pair));
}

void show(koyuki *vm, koyuki_handle list) {
  while (list) {
    const Pair *node = koyuki_object(vm, list, &pair_kind, NULL);
    const char *text = node ? koyuki_object(vm, node->first, &word_kind, NULL) : NULL;
    if (!text) return;
    list = node->rest;
    printf("%s%c", text, list ? ' ' : '\n');
  }
}

int main(void) {
  static uint64_t buffer[(WORDS_BUFFER_SIZE + 512) / 8];
  koyuki *vm = koyuki_create(&(koyuki_config){WORDS_PROGRAM, .buffer = buffer, .buffer_size = sizeof buffer}, NULL);
  if (!vm || koyuki_call(vm, KOYUKI_TOP_LEVEL, NULL, 0, NULL) != KOYUKI_OK) return 1;
  koyuki_collect(vm);
  printf("%d words are alive\n", words_alive);
  koyuki_free_all(vm);
  return words_alive;
}
