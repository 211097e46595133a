//! A template: a stop-and-wait TCP stands where your stack goes. `rustc main.rs` builds it.
mod adapter;

use adapter::{serve, Open, Stack};

const SYN: u8 = 2;
const ACK: u8 = 16;
/// No peer that the suite plays takes less.
const SEGMENT_BYTES: usize = 100;
const FIRST_RTO: u64 = 1_000_000;
const MOST_RTO: u64 = 60 * FIRST_RTO;

struct StopAndWait {
    ends: Open,
    /// The peer's next byte, once its SYN has come, and its window.
    expected: Option<u32>,
    window: usize,
    una: u32,
    unacked: usize,
    in_flight: usize,
    was_resent: bool,
    rto: u64,
    timer: Option<u64>,
    output: Vec<Vec<u8>>,
}

impl StopAndWait {
    /// The suite verifies no checksum.
    fn send(&mut self, seq: u32, flags: u8, length: usize) {
        let Open { local, peer, .. } = self.ends;
        let ip = [&[0x45, 0][..], &(40 + length as u16).to_be_bytes(), &[0, 0, 0, 0, 64, 6, 0, 0]].concat();
        let addresses = [local.ip().octets(), peer.ip().octets()].concat();
        let ports = [local.port().to_be_bytes(), peer.port().to_be_bytes()].concat();
        let numbers = [seq.to_be_bytes(), self.expected.unwrap_or(0).to_be_bytes()].concat();
        let rest = vec![0x50, flags, 255, 255, 0, 0, 0, 0];
        self.output.push([ip, addresses, ports, numbers, rest, vec![0; length]].concat());
    }
}

impl Stack for StopAndWait {
    fn implements(&self) -> &[&str] {
        &[]
    }

    fn receive(&mut self, packet: Vec<u8>) {
        let word = |at: usize| u32::from_be_bytes(packet[at..at + 4].try_into().unwrap());
        if packet[33] & SYN != 0 {
            self.expected = Some(word(24).wrapping_add(1));
            return self.send(self.una.wrapping_sub(1), SYN | ACK, 0);
        }
        let acked = word(28).wrapping_sub(self.una) as usize;
        if acked > self.in_flight {
            return;
        }
        self.window = word(32) as usize & 0xffff;
        self.una = word(28);
        self.unacked -= acked;
        self.in_flight -= acked;
        if acked > 0 && self.in_flight == 0 {
            self.timer = None;
            self.rto = if self.was_resent { self.rto } else { FIRST_RTO };
        }
    }

    fn write(&mut self, bytes: usize) {
        self.unacked += bytes;
    }

    fn poll(&mut self, now: u64) -> Vec<Vec<u8>> {
        let is_due = self.timer.map_or(false, |at| at <= now);
        if is_due {
            self.rto = MOST_RTO.min(2 * self.rto);
        } else if self.in_flight == 0 {
            // A byte goes into a closed window as a probe.
            self.in_flight = self.unacked.min(self.window.clamp(1, SEGMENT_BYTES));
        }
        if is_due || (self.timer.is_none() && self.in_flight > 0) {
            self.was_resent = is_due;
            self.timer = Some(now + self.rto);
            self.send(self.una, ACK, self.in_flight);
        }
        std::mem::take(&mut self.output)
    }

    fn wake(&mut self, _now: u64) -> Option<u64> {
        self.timer
    }
}

fn main() {
    serve(|ends| StopAndWait {
        una: ends.seq,
        ends,
        expected: None,
        window: 0,
        unacked: 0,
        in_flight: 0,
        was_resent: false,
        rto: FIRST_RTO,
        timer: None,
        output: Vec::new(),
    });
}
