package capture

import (
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// build has gopacket write the headers, as a check on ours.
func build(tb testing.TB, parts ...gopacket.SerializableLayer) []byte {
	tb.Helper()
	buffer := gopacket.NewSerializeBuffer()
	if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true}, parts...); err != nil {
		tb.Fatal(err)
	}
	return buffer.Bytes()
}

func ethernet(from, to byte, kind layers.EthernetType) *layers.Ethernet {
	return &layers.Ethernet{SrcMAC: net.HardwareAddr{2, 0, 0, 0, 0, from}, DstMAC: net.HardwareAddr{2, 0, 0, 0, 0, to}, EthernetType: kind}
}

func ipv4(from, to string, protocol layers.IPProtocol) *layers.IPv4 {
	return &layers.IPv4{Version: 4, TOS: 46<<2 | 1, Protocol: protocol, SrcIP: net.ParseIP(from), DstIP: net.ParseIP(to)}
}

var voice = &layers.UDP{SrcPort: 40000, DstPort: 5004}

func between(tb testing.TB, fromStation, toStation byte, from, to string) []byte {
	tb.Helper()
	return build(tb, ethernet(fromStation, toStation, etherIPv4), ipv4(from, to, ipUDP), voice)
}

func call(tb testing.TB, from, to byte) []byte {
	tb.Helper()
	return between(tb, from, to, net.IPv4(192, 0, 2, from).String(), net.IPv4(192, 0, 2, to).String())
}

type framing struct {
	link  uint32
	frame []byte
	flow  string
}

// framings carries a packet of DSCP 46 over each kind of link.
func framings(tb testing.TB) map[string]framing {
	tb.Helper()
	const flow4, flow6 = "udp 192.0.2.1:40000 > 192.0.2.2:5004", "tcp [2001:db8::1]:443 > [2001:db8::2]:50000"
	withOptions := ipv4("192.0.2.1", "192.0.2.2", ipUDP)
	withOptions.Options = []layers.IPv4Option{{OptionType: 148, OptionLength: 4, OptionData: []byte{0, 0}}}
	four := gopacket.Payload(build(tb, withOptions, voice))
	six := gopacket.Payload(build(tb,
		&layers.IPv6{Version: 6, TrafficClass: 46<<2 | 2, FlowLabel: 0xfffff, NextHeader: ipOptions,
			SrcIP: net.ParseIP("2001:db8::1"), DstIP: net.ParseIP("2001:db8::2")},
		gopacket.Payload("\x06\x00\x01\x04\x00\x00\x00\x00"), &layers.TCP{SrcPort: 443, DstPort: 50000}))
	under := func(header string, payload []byte) []byte { return append([]byte(header), payload...) }
	session := &layers.PPPoE{Version: 1, Type: 1, SessionId: 7}
	wifi := build(tb, &layers.Dot11{Type: layers.Dot11TypeData, Flags: layers.Dot11FlagsToDS},
		&layers.LLC{DSAP: 0xaa, SSAP: 0xaa, Control: 3}, &layers.SNAP{OrganizationalCode: []byte{0, 0, 0}, Type: etherIPv4}, four)
	return map[string]framing{
		"Ethernet": {1, build(tb, ethernet(1, 2, etherIPv6), six), flow6},
		"two tags": {1, build(tb, ethernet(1, 2, etherQinQ), &layers.Dot1Q{VLANIdentifier: 7, Type: etherVLAN},
			&layers.Dot1Q{VLANIdentifier: 8, Type: etherIPv4}, four), flow4},
		"MPLS": {1, build(tb, ethernet(1, 2, etherMPLS), &layers.MPLS{Label: 16},
			&layers.MPLS{Label: 17, StackBottom: true}, six), flow6},
		"PPPoE":          {1, build(tb, ethernet(1, 2, etherPPPoE), session, &layers.PPP{PPPType: layers.PPPTypeIPv6}, six), flow6},
		"with checksums": {1 | 0x24<<24, build(tb, ethernet(1, 2, etherIPv4), four), flow4},
		"loopback":       {0, build(tb, &layers.Loopback{Family: layers.ProtocolFamilyIPv6Darwin}, six), flow6},
		"raw":            {101, four, flow4},
		"IPv6":           {229, six, flow6},
		"PPP":            {9, under("\xff\x03\x00\x21", four), flow4},
		"compressed PPP": {9, under("\x57", six), flow6},
		"Cisco HDLC":     {104, under("\x0f\x00\x08\x00", four), flow4},
		"cooked":         {113, under("\x00\x04\x00\x01\x00\x06abcdef\x00\x00\x08\x00", four), flow4},
		"cooked 2":       {276, under("\x86\xdd\x00\x00\x00\x00\x00\x02\x00\x01\x00\x06abcdef\x00\x00", six), flow6},
		"radiotap":       {127, under("\x00\x00\x08\x00\x00\x00\x00\x00", wifi), flow4},
	}
}

// groupsOf returns the group of each packet, with "-" for one that is rejected, or the error.
func groupsOf(file []byte, by string, where ...Condition) string {
	arrivals, s, err := readAll(file, Selection{By: by, Where: where})
	if err != nil {
		return err.Error()
	}
	var names []string
	for _, a := range arrivals {
		if a.Group == Rejected {
			names = append(names, "-")
		} else {
			names = append(names, s.Groups[a.Group])
		}
	}
	return strings.Join(names, "|")
}

func TestLinkTypes(t *testing.T) {
	for name, c := range framings(t) {
		if got := groupsOf(little.pcap(c.link, c.frame), "flow", Condition{"dscp", "EF"}); got != c.flow {
			t.Errorf("%s: got %q, want %q", name, got, c.flow)
		}
		for n := range len(c.frame) {
			got := groupsOf(little.pcap(c.link, c.frame[:n]), "flow")
			if got != c.flow && !strings.Contains(got, "do not show their flow, as the headers are cut off") {
				t.Errorf("%s cut to %d bytes: got %q", name, n, got)
			}
		}
	}
}

func TestKeys(t *testing.T) {
	all := framings(t)
	arp := build(t, ethernet(3, 2, layers.EthernetTypeARP))
	ping := build(t, ethernet(1, 2, etherIPv4), ipv4("10.1.2.3", "192.0.2.2", layers.IPProtocolICMPv4))
	file := little.pcap(1, all["two tags"].frame, all["Ethernet"].frame, arp, ping, call(t, 2, 1)[:34])
	for by, want := range map[string]string{
		"source":      "192.0.2.1|2001:db8::1|none|10.1.2.3|192.0.2.2",
		"destination": "192.0.2.2|2001:db8::2|none|192.0.2.2|192.0.2.1",
		"port":        "5004|443|none|none|unknown",
		"source_port": "40000|443|none|none|unknown",
		"protocol":    "udp|tcp|arp|icmp|udp",
		"dscp":        "46|46|none|46|46",
		"vlan":        "7|none|none|none|none",
		"colour":      `packets have no "colour"; they are told apart by direction, source,`,
	} {
		if got := groupsOf(file, by); !strings.HasPrefix(got, want) {
			t.Errorf("by %s: got %q, want %q", by, got, want)
		}
	}
	for c, want := range map[Condition]string{
		{"source", "10.0.0.0/8, 2001:DB8::1"}:      "-|0|-|0|-",
		{"source", "02:00:00:00:00:03"}:            "-|-|0|-|-",
		{"port", "40000"}:                          "0|-|-|-|-",
		{"destination_port", "49152-65535"}:        "-|0|-|-|-",
		{"protocol", "UDP"}:                        "0|-|-|-|0",
		{"protocol", "1,arp"}:                      "-|-|0|0|-",
		{"protocol", "ipv6"}:                       "-|0|-|-|-",
		{"vlan", "8"}:                              "0|-|-|-|-",
		{"vlan", "none"}:                           "-|0|0|0|0",
		{"flow", "icmp 10.1.2.3 > 192.0.2.2"}:      "-|-|-|0|-",
		{"dscp", "AF41"}:                           `no packet has the dscp "AF41"; there are "46", "none"`,
		{"dscp", "184"}:                            `the wanted dscp is "184"; it must be a number up to 63`,
		{"source", "router"}:                       `the wanted source is "router"; it must be an address`,
		{"destination", "2001:db8::/32,192.0.2.1"}: "-|0|-|-|0",
	} {
		if got := groupsOf(file, "interface", c); !strings.HasPrefix(got, want) {
			t.Errorf("where %v: got %q, want %q", c, got, want)
		}
	}
	if got := groupsOf(little.pcap(253, arp), "dscp"); !strings.Contains(got, "link type 253") {
		t.Errorf("got %q", got)
	}
}

func TestFragmentsKeepTheirPorts(t *testing.T) {
	piece := func(id, offset uint16, flags layers.IPv4Flag) []byte {
		header := ipv4("192.0.2.1", "192.0.2.2", ipUDP)
		header.Id, header.FragOffset, header.Flags = id, offset, flags
		return build(t, header, &layers.UDP{SrcPort: layers.UDPPort(53 + offset), DstPort: 40000})
	}
	file := little.pcap(linkRaw, piece(1, 0, layers.IPv4MoreFragments), piece(2, 185, 0), piece(1, 185, 0))
	if got := groupsOf(file, "port"); got != "53|unknown|53" {
		t.Errorf("got %q", got)
	}
}

func TestDirections(t *testing.T) {
	w := little
	flags := func(bits byte) []byte { return w.option(epbFlags, bits, 0, 0, 0) }
	cooked := framings(t)["cooked"].frame
	broadcast := slices.Concat([]byte("\xff\xff\xff\xff\xff\xff"), call(t, 9, 2)[6:])
	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"flags": {slices.Concat(w.section(0), w.device(), w.packet(0, 1, call(t, 1, 2), flags(1)), w.packet(0, 2, call(t, 1, 2), flags(6))),
			"in|out"},
		"cooked": {w.pcap(linkCooked, cooked, append([]byte{0, 0}, cooked[2:]...)), "out|in"},
		"a call": {w.pcap(1, call(t, 1, 2), call(t, 2, 1), broadcast), "from 192.0.2.1|to 192.0.2.1|to 192.0.2.1"},
		"a host and its router": {w.pcap(1, between(t, 1, 2, "1.1.1.1", "10.0.0.5"), between(t, 1, 2, "8.8.8.8", "10.0.0.5"),
			between(t, 2, 1, "10.0.0.5", "1.1.1.1")), "to 10.0.0.5|to 10.0.0.5|from 10.0.0.5"},
		"two routers, one way": {w.pcap(1, between(t, 1, 2, "1.1.1.1", "2.2.2.2"), between(t, 1, 2, "3.3.3.3", "4.4.4.4")),
			"from 02:00:00:00:00:01|from 02:00:00:00:00:01"},
		"no stations": {w.pcap(1, between(t, 0, 0, "1.1.1.1", "10.0.0.5"), between(t, 0, 0, "10.0.0.6", "8.8.8.8")),
			"to 10.0.0.0/24|from 10.0.0.0/24"},
		"a shared segment": {w.pcap(1, call(t, 1, 2), call(t, 3, 4), call(t, 5, 6)), "the capture marks no directions"},
	} {
		if got := groupsOf(c.file, "direction"); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
	long := w.pcap(1, slices.Repeat([][]byte{call(t, 1, 2), call(t, 2, 1)}, surveyed/2+1)...)
	want := strings.TrimSuffix(strings.Repeat("-|udp|", surveyed/2+1), "|")
	if got := groupsOf(long, "protocol", Condition{"direction", "to 192.0.2.1"}); got != want {
		t.Errorf("past the survey: got %.40q", got)
	}
	if got := groupsOf(long, "", Condition{"direction", "in"}); !strings.HasSuffix(got, `there are "from 192.0.2.1", "to 192.0.2.1"`) {
		t.Errorf("got %.80q", got)
	}
}
