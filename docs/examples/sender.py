"""Reno, from RFC 5681 and RFC 6298. It keeps a queue of segments, and does not show its window."""
import json
import sys

SECOND = 1_000_000


class Connection:
    def __init__(self, mss, seq, window, **_):
        self.mss, self.una, self.window = mss, seq, window
        self.queue = []  # unacknowledged segments, as [length, time of its only transmission]
        self.cursor = 0  # how many of them have been sent since the last timeout
        self.unsent = self.duplicates = self.timeouts = self.counted = self.sent_at = 0
        self.cwnd, self.ssthresh = 2 * mss, 2**30
        self.srtt = self.rttvar = self.wake = None
        self.rto = SECOND
        self.out = []

    def flight(self, count=None):
        return sum(length for length, _ in self.queue[:count])

    def emit(self, offset, length):
        self.out.append({"seq": (self.una + offset) % 2**32, "length": length})

    def resend(self, index):
        self.queue[index][1] = None
        self.emit(self.flight(index), self.queue[index][0])

    def cut(self):
        self.ssthresh, self.counted = max(self.flight() // 2, 2 * self.mss), 0

    def sample(self, rtt):
        if self.srtt is None:
            self.srtt, self.rttvar = rtt, rtt / 2
        else:
            self.rttvar += (abs(self.srtt - rtt) - self.rttvar) / 4
            self.srtt += (rtt - self.srtt) / 8
        self.rto = min(max(round(self.srtt + 4 * self.rttvar), SECOND), 60 * SECOND)

    def advance(self, now, acked):
        times, left = [], acked
        while self.queue and left >= self.queue[0][0]:
            length, sent_at = self.queue.pop(0)
            left -= length
            times.append(sent_at)
        if left:
            self.queue[0][0] -= left
        if times and None not in times:  # Karn's rule
            self.sample(now - times[-1])
        self.una = (self.una + acked) % 2**32
        self.cursor = max(self.cursor - len(times), 0)
        if self.duplicates >= 3:
            self.cwnd = self.ssthresh
        elif self.cwnd < self.ssthresh:
            self.cwnd += min(acked, self.mss)
        else:
            self.counted += acked
            if self.counted >= self.cwnd:
                self.counted -= self.cwnd
                self.cwnd += self.mss
        self.duplicates, self.timeouts, self.wake = 0, 0, None

    def on_ack(self, now, ack, window, length=0, **_):
        acked = (ack - self.una) % 2**32
        if acked > self.flight():  # old, or for data that was never sent
            return
        if acked:
            self.advance(now, acked)
        elif self.queue and window == self.window and not length:
            self.duplicates += 1
            if self.duplicates == 3:
                self.cut()
                self.cwnd = self.ssthresh + 3 * self.mss
                self.resend(0)
            elif self.duplicates > 3:
                self.cwnd += self.mss
        self.window = window

    def on_write(self, bytes, **_):
        self.unsent += bytes

    def on_timer(self, **_):
        self.rto, self.wake = min(2 * self.rto, 60 * SECOND), None
        if not self.queue:  # a window probe
            return self.emit(-1, 0)
        if self.timeouts == 0:
            self.cut()
        self.timeouts += 1
        self.cwnd, self.duplicates, self.cursor = self.mss, 0, 1
        self.resend(0)

    def answer(self, now):
        if not self.queue and now - self.sent_at > self.rto:  # restart after idling
            self.cwnd = min(self.cwnd, 2 * self.mss)
        limit = min(self.cwnd, self.window)
        while self.cursor < len(self.queue) and self.flight(self.cursor + 1) <= limit:
            self.resend(self.cursor)
            self.cursor += 1
        while self.cursor == len(self.queue):
            length = min(self.unsent, self.mss, self.mss if self.queue else limit)
            if length == 0 or self.flight() + length > limit:
                break
            self.emit(self.flight(), length)
            self.queue.append([length, now])
            self.unsent -= length
            self.sent_at = now
            self.cursor += 1
        if self.wake is None and (self.queue or self.unsent):
            self.wake = now + self.rto
        send, self.out = self.out, []
        return {"send": send, "wake": self.wake}


for line in sys.stdin:
    message = json.loads(line)
    if message["type"] == "open":
        connection = Connection(**message)
        answer = {"implements": ["reno"], "sack": False, "timestamps": False}
    else:
        getattr(connection, "on_" + message["type"])(**message)
        answer = connection.answer(message["now"])
    print(json.dumps(answer), flush=True)
