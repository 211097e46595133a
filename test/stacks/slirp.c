// libslirp's TCP behind `ackspec test --packets`. The suite is the guest, and connects to a forwarded port, so no
// socket of the host is opened. Build it with test/stacks/build.
#include "adapter.h"

#include <arpa/inet.h>
#include <libslirp.h>

#define ETHERNET_BYTES 14
#define SLOW_TICK_US 500000

static Slirp *slirp;
static struct in_addr address;
static int port;
static unsigned char frame[ETHERNET_BYTES + sizeof zeros] = {255, 255, 255, 255, 255, 255, 2, 0, 0, 0, 0, 2, 8};

static ssize_t send_frame(const void *bytes, size_t length, void *unused) {
  const unsigned char *start = bytes;
  if (start[13] == 0) print_packet(start + ETHERNET_BYTES, length - ETHERNET_BYTES);
  return length;
}

static ssize_t discard(const void *bytes, size_t length, void *unused) { return length; }
static int64_t clock_ns(void *unused) { return 1000 * now_us; }
static void complain(const char *message, void *unused) { fprintf(stderr, "%s\n", message); }
static void ignore_socket(int fd, void *unused) {}
static void ignore(void *unused) {}
static int add_poll(int fd, int events, void *unused) { return -1; }
static int no_events(int index, void *unused) { return 0; }

static const SlirpCb CALLBACKS = {
    .send_packet = send_frame,
    .guest_error = complain,
    .clock_get_ns = clock_ns,
    .register_poll_fd = ignore_socket,
    .unregister_poll_fd = ignore_socket,
    .notify = ignore,
};

static void take_frame(unsigned char protocol, const void *payload, int length) {
  frame[13] = protocol;
  memcpy(frame + ETHERNET_BYTES, payload, length);
  slirp_input(slirp, frame, ETHERNET_BYTES + length);
}

// A gratuitous ARP request tells it the guest's hardware address.
static void announce(in_addr_t guest) {
  unsigned char arp[28] = {0, 1, 8, 0, 6, 4, 0, 1, 2, 0, 0, 0, 0, 2};
  memcpy(arp + 14, &guest, sizeof guest);
  memcpy(arp + 24, &guest, sizeof guest);
  take_frame(6, arp, sizeof arp);
}

static void open_connection(const char *line) {
  SlirpConfig config = {.version = 1, .restricted = true, .in_enabled = true};
  address.s_addr = inet_addr(field(line, "address"));
  port = atoi(field(line, "port"));
  config.vnetmask.s_addr = htonl(0xffffff00);
  config.vnetwork.s_addr = address.s_addr & config.vnetmask.s_addr;
  config.vhost.s_addr = config.vnetwork.s_addr | htonl(254);
  config.vnameserver.s_addr = config.vnetwork.s_addr | htonl(253);
  if (slirp) slirp_cleanup(slirp);
  slirp = slirp_new(&config, &CALLBACKS, NULL);
  slirp_add_guestfwd(slirp, discard, NULL, &address, port);
  run_timers();
  announce(inet_addr(field(line, "peerAddress")));
}

static void take_packet(unsigned char *packet, int length) { take_frame(0, packet, length); }

static bool run_timers(void) {
  slirp_pollfds_poll(slirp, true, no_events, NULL);
  return false;
}

static long long settle(void) {
  for (long long room; unwritten_bytes > 0 && (room = slirp_socket_can_recv(slirp, address, port)) > 0;) {
    if (room > unwritten_bytes) room = unwritten_bytes;
    if (room > sizeof zeros) room = sizeof zeros;
    slirp_socket_recv(slirp, address, port, zeros, room);
    unwritten_bytes -= room;
  }
  uint32_t timeout_ms = UINT32_MAX;
  slirp_pollfds_fill(slirp, &timeout_ms, add_poll, NULL);
  bool owes_ack = timeout_ms < 10;
  return owes_ack ? now_us + 1000 * timeout_ms : (now_us / SLOW_TICK_US + 1) * SLOW_TICK_US;
}

static void print_state(void) { fputs(",\"implements\":[\"reno\"]", answers); }
