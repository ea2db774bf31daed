package capture

import (
	"errors"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// The functions here turn one wanted value, in lower case, into a test of a packet.

func parseAddress(wanted string, get func(*headers) (netip.Addr, mac)) (test, error) {
	if wanted == none {
		return func(h *headers) bool { return !h.isIP() }, nil
	}
	network, err := netip.ParsePrefix(wanted)
	if err != nil {
		var address netip.Addr
		address, err = netip.ParseAddr(wanted)
		network = netip.PrefixFrom(address, address.BitLen())
	}
	if err == nil {
		return func(h *headers) bool {
			address, _ := get(h)
			return network.Contains(address)
		}, nil
	}
	hardware, err := net.ParseMAC(wanted)
	if err != nil || len(hardware) != len(mac{}) {
		return nil, errors.New("it must be an address such as 192.0.2.1, a network such as 2001:db8::/32, or a hardware address")
	}
	return func(h *headers) bool {
		_, station := get(h)
		return station == mac(hardware)
	}, nil
}

// interval is the whole numbers from low to high.
type interval struct{ low, high uint16 }

func (i interval) holds(n uint16) bool { return i.low <= n && n <= i.high }

// parseInterval reads "5" or "5-9".
func parseInterval(text string, most uint64) (interval, bool) {
	from, to, isRange := strings.Cut(text, "-")
	if !isRange {
		to = from
	}
	low, errLow := strconv.ParseUint(strings.TrimSpace(from), 10, 16)
	high, errHigh := strconv.ParseUint(strings.TrimSpace(to), 10, 16)
	return interval{uint16(low), uint16(high)}, errLow == nil && errHigh == nil && low <= high && high <= most
}

func parsePort(wanted string, get func(*headers) (uint16, uint16)) (test, error) {
	if wanted == none {
		return func(h *headers) bool { return !h.hasPorts }, nil
	}
	ports, ok := parseInterval(wanted, 65535)
	if !ok {
		return nil, errors.New("it must be a number up to 65535, or a range such as 16384-32767")
	}
	return func(h *headers) bool {
		a, b := get(h)
		return h.hasPorts && (ports.holds(a) || ports.holds(b))
	}, nil
}

func parseVLAN(wanted string) (test, error) {
	if wanted == none {
		wanted = "0"
	}
	tags, ok := parseInterval(wanted, 4095)
	if !ok {
		return nil, errors.New(`it must be a number up to 4095, a range, or "none"`)
	}
	return func(h *headers) bool { return tags.holds(h.vlans[0]) || h.vlans[1] != 0 && tags.holds(h.vlans[1]) }, nil
}

// codePoints are the names of RFC 2474, 2597, 3246, 5865 and 8622.
var codePoints = map[string]string{
	"be": "0", "df": "0", "default": "0", "le": "1", "va": "44", "ef": "46",
	"cs0": "0", "cs1": "8", "cs2": "16", "cs3": "24", "cs4": "32", "cs5": "40", "cs6": "48", "cs7": "56",
	"af11": "10", "af12": "12", "af13": "14", "af21": "18", "af22": "20", "af23": "22",
	"af31": "26", "af32": "28", "af33": "30", "af41": "34", "af42": "36", "af43": "38",
}

func parseDSCP(wanted string) (test, error) {
	if wanted == none {
		return func(h *headers) bool { return !h.isIP() }, nil
	}
	if codePoints[wanted] != "" {
		wanted = codePoints[wanted]
	}
	points, ok := parseInterval(wanted, 63)
	if !ok {
		return nil, errors.New("it must be a number up to 63, a range, or a name such as EF, AF41 or CS1")
	}
	return func(h *headers) bool { return h.isIP() && points.holds(uint16(h.dscp)) }, nil
}

func parseProtocol(wanted string) (test, error) {
	if wanted == "ip" {
		return func(h *headers) bool { return h.isIP() }, nil
	}
	etherType, found := map[string]uint16{"ipv4": etherIPv4, "ipv6": etherIPv6}[wanted]
	if !found {
		etherType, found = numberOf(etherTypes, wanted)
	}
	if strings.HasPrefix(wanted, "0x") {
		number, err := strconv.ParseUint(wanted, 0, 16)
		etherType, found = uint16(number), err == nil
	}
	if found {
		return func(h *headers) bool { return h.etherType == etherType }, nil
	}
	protocol, found := numberOf(ipProtocols, wanted)
	if !found {
		number, err := strconv.ParseUint(wanted, 10, 8)
		if err != nil {
			return nil, errors.New("it must be a name such as tcp, udp, icmp, arp or ipv6, or the number of an IP protocol")
		}
		protocol = uint8(number)
	}
	return func(h *headers) bool { return h.isIP() && h.protocol == protocol }, nil
}

func numberOf[N comparable](names map[N]string, wanted string) (number N, found bool) {
	for n, name := range names {
		if name == wanted {
			return n, true
		}
	}
	return number, false
}
