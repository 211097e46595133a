// lwIP behind `ackspec test --packets`, on a virtual clock. Build it with test/stacks/build.
#include "adapter.h"

#include "lwip/init.h"
#include "lwip/ip4.h"
#include "lwip/netif.h"
#include "lwip/priv/tcp_priv.h"

#define TICK_US (TCP_TMR_INTERVAL * 1000LL)

static struct netif device;
static struct tcp_pcb *connection;
static long long ticks;

// lwIP adds its tick count to the last initial sequence number, so the count can steer it to the wrap.
static void restart_clock(u32_t first_seq) {
  tcp_ticks = 0;
  tcp_ticks = first_seq - 2 - tcp_next_iss(&(struct tcp_pcb){0});
  tcp_next_iss(&(struct tcp_pcb){0});
  tcp_ticks = 1;  // To the round-trip timer, 0 means that it is off.
  ticks = 0;
}

static err_t send_packet(struct netif *netif, struct pbuf *packet, const ip4_addr_t *to) {
  static u8_t bytes[sizeof zeros];
  print_packet(bytes, pbuf_copy_partial(packet, bytes, packet->tot_len, 0));
  return ERR_OK;
}

static err_t set_up_device(struct netif *netif) {
  netif->output = send_packet;
  netif->mtu = 9000;
  return ERR_OK;
}

static void forget_connection(void *argument, err_t error) { connection = NULL; }

static void open_connection(const char *line) {
  ip_addr_t address, peer;
  if (!netif_default) {
    lwip_init();
    netif_set_default(netif_add_noaddr(&device, NULL, set_up_device, ip4_input));
    netif_set_up(&device);
    netif_set_link_up(&device);
  }
  if (connection) tcp_abandon(connection, 0);
  ipaddr_aton(field(line, "address"), &address);
  ipaddr_aton(field(line, "peerAddress"), &peer);
  netif_set_ipaddr(&device, ip_2_ip4(&address));
  restart_clock(atoll(field(line, "seq")));
  connection = tcp_new();
  tcp_nagle_disable(connection);
  tcp_err(connection, forget_connection);
  tcp_bind(connection, &address, atoi(field(line, "port")));
  tcp_connect(connection, &peer, atoi(field(line, "peerPort")), NULL);
}

static void take_packet(unsigned char *bytes, int length) {
  struct pbuf *packet = pbuf_alloc(PBUF_RAW, length, PBUF_RAM);
  pbuf_take(packet, bytes, length);
  ip4_input(packet, &device);
}

static bool run_timers(void) {
  u32_t cwnd = connection ? connection->cwnd : 0;
  tcp_fasttmr();
  if (++ticks % 2 == 0) tcp_slowtmr();
  return !connection || connection->cwnd != cwnd;
}

static long long settle(void) {
  if (!connection) return -1;
  long long before = unwritten_bytes;
  while (unwritten_bytes > 0) {
    u16_t length = LWIP_MIN(unwritten_bytes, tcp_mss(connection));
    if (tcp_write(connection, zeros, length, TCP_WRITE_FLAG_COPY) != ERR_OK) break;
    unwritten_bytes -= length;
  }
  if (unwritten_bytes < before) tcp_output(connection);
  return (ticks + 1) * TICK_US;
}

static void print_state(void) {
  fputs(",\"implements\":[\"reno\"]", answers);
  if (connection)
    fprintf(answers, ",\"cwnd\":%u,\"ssthresh\":%u", (unsigned)connection->cwnd, (unsigned)connection->ssthresh);
}
