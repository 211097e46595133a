# ns ns2-path.tcl [SETTING VALUE]...
# It checks the set-ups of the claims. One flow of ns-2 over one link. It prints the goodput in Mb/s from `from` to `until`. A name that ends in _ is a
# variable of the sender. `losses` lists times with the share that is lost from then on; `late` is the share of
# packets that come 25 ms late; `linux` names a congestion module of the agent Linux.
array set s {agent Newreno sink TCPSink rate 10Mb rtt 100 buffer 120 window 100000 mss 1000
  losses {} late 0 linux {} from 0 until 100 seed 1}
array set s $argv
remove-all-packet-headers
add-packet-header Flags IP TCP
set ns [new Simulator]
for {set i 0} {$i < $s(seed)} {incr i} { $defaultRNG next-substream }
set left [$ns node]
set right [$ns node]
$ns duplex-link $left $right $s(rate) [expr {$s(rtt) / 2000.0}] DropTail
$ns queue-limit $left $right [expr {$s(buffer) + 1}]

proc errors {share place} {
  set model [new ErrorModel]
  $model unit pkt
  $model set rate_ $share
  $model ranvar [new RandomVariable/Uniform]
  $model drop-target [new Agent/Null]
  $::ns $place $model $::left $::right
  return $model
}
set loss [errors 0 lossmodel]
foreach {time share} $s(losses) { $ns at $time "$loss set rate_ $share" }
set late [errors $s(late) link-lossmodel]
$late set delay_pkt_ true
$late set drop_ false
$late set delay_ 0.025

set tcp [new Agent/TCP/$s(agent)]
$tcp set window_ $s(window)
$tcp set packetSize_ $s(mss)
foreach {name value} [array get s *_] { $tcp set $name $value }
set sink [new Agent/$s(sink)]
$sink set ts_echo_rfc1323_ true
$ns attach-agent $left $tcp
$ns attach-agent $right $sink
$ns connect $tcp $sink
if {$s(linux) ne ""} { $ns at 0 "$tcp select_ca $s(linux)" }
$ns at 0 "$tcp send -1"
$ns at $s(from) {set before [$tcp set ack_]}
$ns at $s(until) {
  puts [expr {([$tcp set ack_] - $before) * 8e-6 * $s(mss) / ($s(until) - $s(from))}]
  exit 0
}
$ns run
