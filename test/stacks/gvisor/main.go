// gVisor's netstack behind `ackspec test --packets`, on a virtual clock. Build it with test/stacks/build.
package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"io"
	"log"
	"math/rand"
	"net"
	"os"
	"runtime"
	"time"

	"gvisor.dev/gvisor/pkg/bufferv2"
	"gvisor.dev/gvisor/pkg/tcpip"
	"gvisor.dev/gvisor/pkg/tcpip/header"
	"gvisor.dev/gvisor/pkg/tcpip/link/channel"
	"gvisor.dev/gvisor/pkg/tcpip/network/ipv4"
	"gvisor.dev/gvisor/pkg/tcpip/stack"
	"gvisor.dev/gvisor/pkg/tcpip/transport/tcp"
	"gvisor.dev/gvisor/pkg/waiter"
)

type message struct {
	Type, Address, PeerAddress string
	Now                        int64
	Port, PeerPort             uint16
	Bytes                      int
	Sack                       bool
	Data                       []byte
}

type answer struct {
	Packets    [][]byte `json:"packets"`
	Wake       *int64   `json:"wake"`
	Implements []string `json:"implements,omitempty"`
}

type connection struct {
	clock    *clock
	stack    *stack.Stack
	link     *channel.Endpoint
	endpoint tcpip.Endpoint
	// What the send buffer has had no room for.
	unwritten int64
}

// The suite reads only the headers of a packet, so the rest is left off.
const snapBytes = 120

var zeros = make([]byte, 1<<30)

var rack = flag.Bool("rack", true, "with SACK, detect loss by RACK-TLP and not by RFC 6675")

func must(err tcpip.Error) {
	if _, isStarted := err.(*tcpip.ErrConnectStarted); err != nil && !isStarted {
		log.Fatal(err)
	}
}

func addressOf(text string) tcpip.Address { return tcpip.Address(net.ParseIP(text).To4()) }

func open(m message) *connection {
	c := &connection{clock: &clock{}, link: channel.New(1<<14, 65535, "")}
	c.stack = stack.New(stack.Options{
		NetworkProtocols:   []stack.NetworkProtocolFactory{ipv4.NewProtocol},
		TransportProtocols: []stack.TransportProtocolFactory{tcp.NewProtocol},
		Clock:              c.clock,
		RandSource:         rand.NewSource(1),
	})
	sack, recovery := tcpip.TCPSACKEnabled(true), tcpip.TCPRecovery(0)
	must(c.stack.SetTransportProtocolOption(tcp.ProtocolNumber, &sack))
	if !*rack {
		must(c.stack.SetTransportProtocolOption(tcp.ProtocolNumber, &recovery))
	}
	must(c.stack.CreateNIC(1, c.link))
	own := tcpip.ProtocolAddress{Protocol: ipv4.ProtocolNumber, AddressWithPrefix: addressOf(m.Address).WithPrefix()}
	must(c.stack.AddProtocolAddress(1, own, stack.AddressProperties{}))
	c.stack.SetRouteTable([]tcpip.Route{{Destination: header.IPv4EmptySubnet, NIC: 1}})
	endpoint, err := c.stack.NewEndpoint(tcp.ProtocolNumber, ipv4.ProtocolNumber, &waiter.Queue{})
	must(err)
	must(endpoint.Bind(tcpip.FullAddress{Port: m.Port}))
	must(endpoint.Connect(tcpip.FullAddress{Addr: addressOf(m.PeerAddress), Port: m.PeerPort}))
	c.endpoint = endpoint
	return c
}

func claims(hasSack bool) []string {
	if hasSack && *rack {
		return []string{"rack", "tlp"}
	}
	if hasSack {
		return []string{"sack-recovery"}
	}
	return []string{"newreno"}
}

func (c *connection) take(m message) {
	if now := time.Duration(m.Now) * time.Microsecond; now > c.clock.elapsed {
		c.clock.elapsed = now
	}
	switch m.Type {
	case "write":
		c.unwritten += int64(m.Bytes)
	case "packet":
		packet := stack.NewPacketBuffer(stack.PacketBufferOptions{Payload: bufferv2.MakeWithData(m.Data)})
		c.link.InjectInbound(ipv4.ProtocolNumber, packet)
		packet.DecRef()
	case "timer":
		c.clock.fireNext()
	}
	settle()
	if c.unwritten > 0 {
		written, _ := c.endpoint.Write(bytes.NewReader(zeros[:c.unwritten]), tcpip.WriteOptions{})
		c.unwritten -= written
		settle()
	}
	// The application takes whatever has come, so that the receive window stays open.
	if _, err := c.endpoint.Read(io.Discard, tcpip.ReadOptions{}); err == nil {
		settle()
	}
}

func (c *connection) answer() (a answer) {
	for c.link.NumQueued() > 0 {
		packet := c.link.Read()
		view := packet.ToView()
		if view.Size() > snapBytes {
			view.CapLength(snapBytes)
		}
		a.Packets = append(a.Packets, view.ToSlice())
		packet.DecRef()
	}
	if t := c.clock.next(); t != nil {
		wakeUs := (t.due + time.Microsecond - 1).Microseconds()
		a.Wake = &wakeUs
	}
	return a
}

func main() {
	flag.Parse()
	runtime.GOMAXPROCS(1)
	input, output := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	var c *connection
	for m := (message{}); input.Decode(&m) == nil; m = (message{}) {
		if m.Type == "open" {
			if c != nil {
				c.stack.Close()
			}
			c = open(m)
		}
		c.take(m)
		a := c.answer()
		if m.Type == "open" {
			a.Implements = claims(m.Sack)
		}
		output.Encode(a)
	}
}
