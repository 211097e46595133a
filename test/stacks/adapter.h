// The driver protocol for a whole stack in C. Define the five functions below, and link with -lresolv.
#include <resolv.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The suite reads only the headers of a TCP packet, so the rest is left off.
#ifndef SNAP_BYTES
#define SNAP_BYTES 120
#endif

static void open_connection(const char *line);
static void take_packet(unsigned char *packet, int length);
// Runs the timers that are due, and returns whether the window has changed.
static bool run_timers(void);
// Gives the stack what it has room for of `unwritten_bytes`, and returns when it next wants `run_timers`, or -1.
static long long settle(void);
// Prints the answer's other fields, each after a comma.
static void print_state(void);

static long long now_us, unwritten_bytes;
static unsigned char zeros[65536];
static FILE *answers;
static int packets_sent;

// The suite's lines are flat and have no spaces, so a field is found by its name.
static const char *field(const char *line, const char *name) {
  static char text[2 * sizeof zeros];
  char key[32];
  snprintf(key, sizeof key, "\"%s\":", name);
  const char *value = strstr(line, key);
  if (!value) return "";
  value += strlen(key);
  if (*value != '"') return value;
  snprintf(text, sizeof text, "%.*s", (int)strcspn(value + 1, "\""), value + 1);
  return text;
}

static void print_packet(const void *packet, size_t length) {
  static char encoded[2 * sizeof zeros];
  b64_ntop(packet, length < SNAP_BYTES ? length : SNAP_BYTES, encoded, sizeof encoded);
  fprintf(answers, "%s\"%s\"", packets_sent++ ? "," : "", encoded);
}

// Ticks that do nothing are run here, which spares a message for each.
static void run_ticks(long long until_us) {
  while (!run_timers()) {
    long long wake_us = settle();
    if (packets_sent > 0 || wake_us <= now_us || wake_us >= until_us) return;
    now_us = wake_us;
  }
}

int main(void) {
  static unsigned char packet[sizeof zeros];
  char *line = NULL;
  size_t size = 0;
  // Whatever the stack prints, such as a failed assertion, goes to standard error.
  answers = fdopen(dup(STDOUT_FILENO), "w");
  dup2(STDERR_FILENO, STDOUT_FILENO);
  setbuf(stdout, NULL);
  while (getline(&line, &size, stdin) > 0) {
    fputs("{\"packets\":[", answers);
    packets_sent = 0;
    now_us = atoll(field(line, "now"));
    const char *type = field(line, "type");
    if (!strcmp(type, "timer")) run_ticks(atoll(field(line, "until")));
    else if (!strcmp(type, "write")) unwritten_bytes += atoll(field(line, "bytes"));
    else if (!strcmp(type, "packet")) take_packet(packet, b64_pton(field(line, "data"), packet, sizeof packet));
    else {
      unwritten_bytes = 0;
      open_connection(line);
    }
    long long wake_us = settle();
    fprintf(answers, "],\"at\":%lld", now_us);
    if (wake_us >= 0) fprintf(answers, ",\"wake\":%lld", wake_us);
    print_state();
    fputs("}\n", answers);
    fflush(answers);
  }
  return 0;
}
