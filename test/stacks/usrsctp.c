// usrsctp behind `ackspec test --packets --profile sctp`, on a virtual clock. Build it with test/stacks/build.
#define SNAP_BYTES 65536  // A chunk's header can be anywhere in its packet.
#include "adapter.h"

#include <sys/time.h>
#include <usrsctp.h>

#define TICK_US 10000
#define DATA_HEADER_BYTES 16

static struct socket *association;
static int message_bytes;
// The stack's clock runs on from one association to the next.
static long long start_us, timers_us;
static bool is_closing;

// The library times round trips by this, and finds ours before that of the C library.
int gettimeofday(struct timeval *restrict time, void *restrict zone) {
  *time = (struct timeval){(start_us + now_us) / 1000000 + 1, (start_us + now_us) % 1000000};
  return 0;
}

static int send_packet(void *link, void *packet, size_t length, uint8_t tos, uint8_t set_df) {
  if (!is_closing) print_packet(packet, length);
  return 0;
}

#define SET(level, name, ...) usrsctp_setsockopt(association, level, name, &(__VA_ARGS__), sizeof(__VA_ARGS__))

static void open_connection(const char *line) {
  struct sockaddr_conn address = {AF_CONN, htons(atoi(field(line, "port"))), &association};
  start_us = timers_us;
  is_closing = true;
  if (association) usrsctp_close(association);
  else {
    usrsctp_init_nothreads(0, send_packet, NULL);
    usrsctp_register_address(&association);
  }
  is_closing = false;
  message_bytes = atoi(field(line, "message"));
  association = usrsctp_socket(AF_CONN, SOCK_STREAM, IPPROTO_SCTP, NULL, NULL, 0, NULL);
  usrsctp_set_non_blocking(association, true);
  SET(SOL_SOCKET, SO_LINGER, (struct linger){true, 0});
  SET(IPPROTO_SCTP, SCTP_NODELAY, (int){true});
  SET(IPPROTO_SCTP, SCTP_PEER_ADDR_PARAMS,
      (struct sctp_paddrparams){.spp_pathmtu = atoi(field(line, "mss")) + DATA_HEADER_BYTES,
                                .spp_flags = SPP_HB_DISABLE | SPP_PMTUD_DISABLE});
  usrsctp_bind(association, (struct sockaddr *)&address, sizeof address);
  address.sconn_port = htons(atoi(field(line, "peerPort")));
  usrsctp_connect(association, (struct sockaddr *)&address, sizeof address);
}

static bool run_timers(void) {
  long long elapsed_ms = (start_us + now_us - timers_us) / 1000;
  timers_us += 1000 * elapsed_ms;
  usrsctp_handle_timers(elapsed_ms);
  return false;
}

static void take_packet(unsigned char *packet, int length) { usrsctp_conninput(&association, packet, length, 0); }

static long long settle(void) {
  // Each write is cut into messages by itself, so the lengths of those that wait are kept.
  static int lengths[1 << 15], first, end;
  if (now_us == 0) first = end = 0;
  for (; unwritten_bytes > 0; unwritten_bytes -= lengths[end++])
    lengths[end] = unwritten_bytes < message_bytes ? unwritten_bytes : message_bytes;
  while (first < end && usrsctp_sendv(association, zeros, lengths[first], NULL, 0, NULL, 0, SCTP_SENDV_NOINFO, 0) > 0)
    first++;
  return (now_us / TICK_US + 1) * TICK_US;
}

static void print_state(void) {}
