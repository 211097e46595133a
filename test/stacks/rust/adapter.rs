//! The driver protocol for a whole stack in Rust, with no dependency. Implement `Stack`, and call `serve`.
use std::io::{self, BufRead, Write};
use std::net::SocketAddrV4;

/// A stack with one connection, on the suite's clock. Times are microseconds.
pub trait Stack {
    /// The machines whose rules it claims to follow.
    fn implements(&self) -> &[&str];
    /// An IP packet arrives.
    fn receive(&mut self, packet: Vec<u8>);
    /// The application queues that many more bytes.
    fn write(&mut self, bytes: usize);
    /// Does all that is due, and returns the IP packets to send.
    fn poll(&mut self, now: u64) -> Vec<Vec<u8>>;
    /// When it next wants to be polled.
    fn wake(&mut self, now: u64) -> Option<u64>;
    /// cwnd and ssthresh, with which more rules can be judged.
    fn window(&self) -> Option<(u64, u64)> {
        None
    }
}

/// The ends of a new connection. The stack connects to `peer`, or listens on `local`.
pub struct Open {
    pub local: SocketAddrV4,
    pub peer: SocketAddrV4,
    /// The first data byte that the suite would like, so that it can test the wrap.
    pub seq: u32,
}

/// The suite reads only the headers of a packet, so the rest is left off.
const SNAP_BYTES: usize = 120;
const BASE64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

fn encode(bytes: &[u8]) -> String {
    let mut text = Vec::with_capacity(bytes.len() * 4 / 3 + 4);
    for chunk in bytes.chunks(3) {
        let group = chunk.iter().fold(0, |group, &byte| group << 8 | byte as usize) << (24 - 8 * chunk.len());
        text.extend((0..4).map(|at| if at > chunk.len() { b'=' } else { BASE64[group >> (18 - 6 * at) & 63] }));
    }
    String::from_utf8(text).unwrap()
}

fn decode(text: &str) -> Vec<u8> {
    let digits: Vec<usize> = text.bytes().filter_map(|letter| BASE64.iter().position(|&b| b == letter)).collect();
    let bytes_of = |chunk: &[usize]| {
        let group = chunk.iter().fold(0, |group, digit| group << 6 | digit) << (24 - 6 * chunk.len());
        (1..chunk.len()).map(move |at| (group >> (24 - 8 * at)) as u8)
    };
    digits.chunks(4).flat_map(bytes_of).collect()
}

/// The suite's lines are flat and have no spaces, so a field is found by its name.
fn field<'a>(line: &'a str, name: &str) -> &'a str {
    let (_, rest) = line.split_once(&format!("\"{name}\":")).expect(name);
    rest.split([',', '}']).next().unwrap().trim_matches('"')
}

/// Answers the suite until its input closes. `open` makes a fresh stack for each connection.
pub fn serve<S: Stack>(open: impl Fn(Open) -> S) {
    let mut stack = None;
    for line in io::stdin().lock().lines().map_while(Result::ok) {
        let number = |name| field(&line, name).parse::<u64>().expect(name);
        let end = |address, port| SocketAddrV4::new(field(&line, address).parse().unwrap(), number(port) as u16);
        let (kind, now) = (field(&line, "type"), number("now"));
        if kind == "open" {
            let (local, peer) = (end("address", "port"), end("peerAddress", "peerPort"));
            stack = Some(open(Open { local, peer, seq: number("seq") as u32 }));
        }
        let stack = stack.as_mut().expect("the first message is open");
        match kind {
            "packet" => stack.receive(decode(field(&line, "data"))),
            "write" => stack.write(number("bytes") as usize),
            _ => {}
        }
        let quoted = |packet: &Vec<u8>| format!("\"{}\"", encode(&packet[..packet.len().min(SNAP_BYTES)]));
        let packets: Vec<String> = stack.poll(now).iter().map(quoted).collect();
        let mut answer = format!("\"packets\":[{}],\"implements\":{:?}", packets.join(","), stack.implements());
        if let Some(wake) = stack.wake(now) {
            answer += &format!(",\"wake\":{}", wake.max(now));
        }
        if let Some((cwnd, ssthresh)) = stack.window() {
            answer += &format!(",\"cwnd\":{cwnd},\"ssthresh\":{ssthresh}");
        }
        writeln!(io::stdout(), "{{{answer}}}").unwrap();
    }
}
