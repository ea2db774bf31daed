package capture

import (
	"encoding/binary"
	"net/netip"
)

// IP protocol numbers, and those of IPv6's extension headers.
const (
	ipHopByHop       = 0
	ipTCP            = 6
	ipUDP            = 17
	ipDCCP           = 33
	ipRouting        = 43
	ipFragment       = 44
	ipAuthentication = 51
	ipOptions        = 60
	ipSCTP           = 132
	ipUDPLite        = 136
)

type fragment uint8

const (
	whole fragment = iota
	firstFragment
	laterFragment
)

func (h *headers) readIP(b []byte) {
	h.depth = linkLayer
	switch {
	case len(b) >= 20 && b[0]>>4 == 4:
		h.readIPv4(b)
	case len(b) >= 40 && b[0]>>4 == 6:
		h.readIPv6(b)
	}
}

// readIPv4 follows RFC 791, and RFC 2474 for the DSCP.
func (h *headers) readIPv4(b []byte) {
	h.depth = networkLayer
	h.etherType = etherIPv4
	h.dscp = b[1] >> 2
	h.protocol = b[9]
	h.source = netip.AddrFrom4([4]byte(b[12:]))
	h.destination = netip.AddrFrom4([4]byte(b[16:]))
	h.noteFragment(uint32(be16(b[4:])), be16(b[6:])&0x1fff, b[6]&0x20 != 0)
	h.readPorts(after(b, max(20, int(b[0]&0x0f)*4)))
}

// readIPv6 follows RFC 8200 through the extension headers.
func (h *headers) readIPv6(b []byte) {
	h.depth = networkLayer
	h.etherType = etherIPv6
	h.dscp = uint8(be16(b)>>6) & 0x3f
	h.protocol = b[6]
	h.source = netip.AddrFrom16([16]byte(b[8:]))
	h.destination = netip.AddrFrom16([16]byte(b[24:]))
	b = b[40:]
	for h.inExtension() && h.fragment != laterFragment {
		if len(b) < 8 {
			return
		}
		length := 8 + 8*int(b[1])
		switch h.protocol {
		case ipFragment:
			length = 8
			h.noteFragment(binary.BigEndian.Uint32(b[4:]), be16(b[2:])>>3, b[3]&1 != 0)
		case ipAuthentication:
			length = 8 + 4*int(b[1])
		}
		h.protocol, b = b[0], after(b, length)
	}
	h.readPorts(b)
}

// inExtension reports that the protocol is so far only that of an IPv6 extension header.
func (h *headers) inExtension() bool {
	switch h.protocol {
	case ipHopByHop, ipRouting, ipFragment, ipAuthentication, ipOptions:
		return h.etherType == etherIPv6
	}
	return false
}

func (h *headers) noteFragment(datagram uint32, offset uint16, more bool) {
	h.datagram = datagram
	if offset > 0 {
		h.fragment = laterFragment
	} else if more {
		h.fragment = firstFragment
	}
}

func (h *headers) readPorts(b []byte) {
	switch h.protocol {
	case ipTCP, ipUDP, ipDCCP, ipSCTP, ipUDPLite:
		if len(b) < 4 || h.fragment == laterFragment {
			return
		}
		h.sourcePort, h.destinationPort = be16(b), be16(b[2:])
		h.hasPorts = true
	}
	h.depth = transportLayer
}

// datagrams remembers the flows of fragmented datagrams, as only the first piece holds the ports.
type datagrams struct{ recent, older map[datagramID]flow }

type datagramID struct {
	source, destination netip.Addr
	number              uint32
}

// remembered is how many datagrams may begin between the pieces of one.
const remembered = 1 << 12

// complete gives a later fragment the flow of its first.
func (d *datagrams) complete(h *headers) {
	id := datagramID{h.source, h.destination, h.datagram}
	if h.fragment == firstFragment {
		if d.recent == nil || len(d.recent) == remembered {
			d.older, d.recent = d.recent, map[datagramID]flow{}
		}
		d.recent[id] = h.flow
		return
	}
	first, found := d.recent[id]
	if !found {
		first, found = d.older[id]
	}
	if found && first.hasPorts {
		h.flow = first
		h.depth = transportLayer
	}
}
