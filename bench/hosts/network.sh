# shellcheck shell=bash
# Three hosts on a switch, and a client beside it. Sourced by ./run, inside namespaces of its own.

hosts=(node-a node-b node-c)

address_of() { # NUMBER
  if $ipv6; then echo "fd00:6e61::$1"; else echo "10.77.0.$1"; fi
}

# Runs a command on a host, or on "client".
on() {
  local host=$1
  shift
  if [ "$host" = client ]; then "$@"; else ip netns exec "$host" "$@"; fi
}

# Gives the device an address, and drops a random share of all that arrives on it, TCP included.
attach() { # HOST DEVICE NUMBER
  local flags=(/24)
  if $ipv6; then flags=(/64 nodad); fi
  on "$1" ip link set lo up
  on "$1" ip address add "$(address_of "$3")${flags[0]}" dev "$2" "${flags[@]:1}"
  on "$1" ip link set "$2" mtu "$mtu" up
  on "$1" nft -f - <<RULES
table inet lossy {
  counter arrived {}
  counter dropped {}
  chain input {
    type filter hook input priority 0
    iifname "$2" counter name arrived numgen random mod 10000 < $loss_per_10000 counter name dropped drop
  }
}
RULES
  echo "$(address_of "$3") $1" >>"$work/hosts"
}

make_network() {
  # Both mounts are seen by this run alone.
  mount -t tmpfs none /run
  echo "127.0.0.1 localhost" >"$work/hosts"
  mount --bind "$work/hosts" /etc/hosts
  if [ "$rtt" = 0 ]; then
    ip link add switch type bridge
    # A real switch costs the hosts nothing, so this one at least skips the firewall. The setting is this namespace's.
    local setting
    for setting in /proc/sys/net/bridge/bridge-nf-call-*; do [ ! -w "$setting" ] || echo 0 >"$setting"; done
  else
    python3 "$here/switch.py" "$(awk -v rtt="$rtt" 'BEGIN { print rtt / 2 }')" "${hosts[@]}" switch 2>"$work/switch.log" &
    eventually ip link set switch txqueuelen 10000
  fi
  local number=1 host
  for host in "${hosts[@]}"; do
    ip netns add "$host"
    if [ "$rtt" = 0 ]; then
      ip link add "to-$host" mtu "$mtu" type veth peer name eth0 netns "$host"
      ip link set "to-$host" master switch up
    else
      ip link set "$host" txqueuelen 10000 netns "$host" name eth0
    fi
    attach "$host" eth0 $((number++))
  done
  attach client switch 9
}

packets() { # COUNTER
  local host
  for host in client "${hosts[@]}"; do on "$host" nft list counter inet lossy "$1"; done |
    awk '$1 == "packets" { sum += $2 } END { print sum }'
}

# All that was sent to any host, with its Ethernet headers, and whether it was then dropped or not.
wire_bytes() {
  local host
  for host in client "${hosts[@]}"; do on "$host" nft list counter inet lossy arrived; done |
    awk '$1 == "packets" { sum += 14 * $2 + $4 } END { printf "%.0f", sum }'
}

kernel_count() { # COUNTER...
  local host
  for host in client "${hosts[@]}"; do on "$host" nstat --ignore --noupdate --zeros "$@"; done |
    awk '!/^#/ { sum += $2 } END { print sum }'
}

check_network() {
  local arrived dropped split
  arrived=$(packets arrived) dropped=$(packets dropped) split=$(kernel_count IpFragOKs Ip6FragOKs)
  awk -v all="$arrived" -v lost="$dropped" -v want="$loss_per_10000" -v split_="$split" 'BEGIN {
    printf "%d of %d packets were dropped (%.2f%%), and %d fragmented\n", lost, all, 100 * lost / all, split_
    expected = all * want / 10000
    exit (lost - expected) ^ 2 > 25 * expected
  }' || die "that is not the loss that was asked for"
  echo "$(kernel_count UdpRcvbufErrors Udp6RcvbufErrors) packets found a UDP socket's buffer full"
  [ "$split" = 0 ] || die "packets did not fit the MTU"
}
