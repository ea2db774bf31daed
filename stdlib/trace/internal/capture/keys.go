package capture

import (
	"fmt"
	"net/netip"
	"strconv"
	"strings"
)

// none names the group of packets that have no such field, and unknown that of
// packets which do not show it.
const (
	none    = "none"
	unknown = "unknown"
)

// value is a packet's field in a form that is quick to compare. Each key uses the part that it needs.
type value struct {
	flow   flow
	number int
	device *device
}

// absent is the number of a packet that has no such field.
const absent = -1

// key is a field by which packets are grouped and chosen.
type key struct {
	name string
	// depth is how far a packet must be read to show the field.
	depth depth
	of    func(*headers) value
	text  func(value) string
	// parse makes the test for one wanted value. Without it, the text must be equal.
	parse func(wanted string) (test, error)
}

type test func(*headers) bool

// keys lists the fields. The sorter names directions, as it takes a survey to do so.
var keys = []key{
	{name: "direction", of: func(h *headers) value { return value{number: int(h.mark)} }},
	addressKey("source", func(h *headers) (netip.Addr, mac) { return h.source, h.sender }),
	addressKey("destination", func(h *headers) (netip.Addr, mac) { return h.destination, h.receiver }),
	portKey("port", func(h *headers) (uint16, uint16) { return h.sourcePort, h.destinationPort }),
	portKey("source_port", func(h *headers) (uint16, uint16) { return h.sourcePort, h.sourcePort }),
	portKey("destination_port", func(h *headers) (uint16, uint16) { return h.destinationPort, h.destinationPort }),
	{name: "protocol", depth: networkLayer, of: protocolOf,
		text: func(v value) string { return v.flow.protocolName() }, parse: parseProtocol},
	{name: "dscp", depth: networkLayer, of: dscpOf, text: numberText, parse: parseDSCP},
	{name: "vlan", depth: linkLayer, of: vlanOf, text: numberText, parse: parseVLAN},
	{name: "flow", depth: transportLayer, of: func(h *headers) value { return value{flow: h.flow} }, text: flowText},
	{name: "interface", of: func(h *headers) value { return value{device: h.device} }, text: func(v value) string { return v.device.name }},
}

func findKey(name string) (key, error) {
	var names []string
	for _, k := range keys {
		if strings.EqualFold(k.name, name) {
			return k, nil
		}
		names = append(names, k.name)
	}
	return key{}, fmt.Errorf("packets have no %q; they are told apart by %s", name, strings.Join(names, ", "))
}

// shownBy reports whether enough of a packet could be read to tell the field.
func (k *key) shownBy(h *headers) bool {
	if h.inExtension() && k.name == "protocol" {
		return false
	}
	return h.depth >= k.depth
}

func addressKey(name string, get func(*headers) (netip.Addr, mac)) key {
	return key{
		name:  name,
		depth: networkLayer,
		of: func(h *headers) value {
			address, _ := get(h)
			return value{flow: flow{source: address}}
		},
		text: func(v value) string {
			if !v.flow.isIP() {
				return none
			}
			return v.flow.source.String()
		},
		parse: func(wanted string) (test, error) { return parseAddress(wanted, get) },
	}
}

// portKey groups packets by the lower of two ports, which is the service's as clients take high ones.
func portKey(name string, get func(*headers) (uint16, uint16)) key {
	return key{
		name:  name,
		depth: transportLayer,
		of: func(h *headers) value {
			if !h.hasPorts {
				return value{number: absent}
			}
			a, b := get(h)
			return value{number: int(min(a, b))}
		},
		text:  numberText,
		parse: func(wanted string) (test, error) { return parsePort(wanted, get) },
	}
}

func protocolOf(h *headers) value {
	if h.isIP() {
		return value{flow: flow{etherType: etherIPv4, protocol: h.protocol}} // one group for both versions
	}
	return value{flow: flow{etherType: h.etherType}}
}

func dscpOf(h *headers) value {
	if !h.isIP() {
		return value{number: absent}
	}
	return value{number: int(h.dscp)}
}

func vlanOf(h *headers) value {
	if h.vlans[0] == 0 { // a tag of 0 carries only a priority
		return value{number: absent}
	}
	return value{number: int(h.vlans[0])}
}

func numberText(v value) string {
	if v.number == absent {
		return none
	}
	return strconv.Itoa(v.number)
}

func flowText(v value) string {
	f := v.flow
	switch {
	case f.hasPorts:
		from, to := netip.AddrPortFrom(f.source, f.sourcePort), netip.AddrPortFrom(f.destination, f.destinationPort)
		return fmt.Sprintf("%s %s > %s", f.protocolName(), from, to)
	case f.isIP():
		return fmt.Sprintf("%s %s > %s", f.protocolName(), f.source, f.destination)
	}
	return f.protocolName()
}

var (
	ipProtocols = map[uint8]string{
		1: "icmp", 2: "igmp", 4: "ipip", ipTCP: "tcp", ipUDP: "udp", ipDCCP: "dccp", 41: "6in4", 46: "rsvp", 47: "gre", 50: "esp",
		ipAuthentication: "ah", 58: "icmpv6", 88: "eigrp", 89: "ospf", 103: "pim", 112: "vrrp", 115: "l2tp",
		ipSCTP: "sctp", ipUDPLite: "udplite",
	}
	etherTypes = map[uint16]string{
		etherLLC: "llc", 0x0806: "arp", 0x8809: "lacp", etherPPP: "ppp", etherMPLS: "mpls", 0x8863: "pppoe", 0x888e: "eapol",
		0x88cc: "lldp", 0x88e5: "macsec", 0x88f7: "ptp",
	}
)

// protocolName falls back on the number: decimal within IP, and hexadecimal for an EtherType.
func (f *flow) protocolName() string {
	name, number := etherTypes[f.etherType], fmt.Sprintf("0x%04x", f.etherType)
	if f.etherType == etherIPv4 || f.etherType == etherIPv6 {
		name, number = ipProtocols[f.protocol], strconv.Itoa(int(f.protocol))
	}
	if name == "" {
		return number
	}
	return name
}
