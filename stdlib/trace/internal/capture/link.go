package capture

import (
	"encoding/binary"
	"net/netip"
)

// The link types whose headers are read, from tcpdump.org's registry.
const (
	linkNull         = 0
	linkEthernet     = 1
	linkPPP          = 9
	linkRawBSD       = 12
	linkRawOpenBSD   = 14
	linkPPPSerial    = 50
	linkPPPoE        = 51
	linkRaw          = 101
	linkCiscoHDLC    = 104
	linkWiFi         = 105
	linkLoop         = 108
	linkCooked       = 113
	linkRadiotap     = 127
	linkPPPDirection = 204
	linkIPv4         = 228
	linkIPv6         = 229
	linkCooked2      = 276
)

// EtherTypes. A smaller number in their place is a length, and LLC follows.
const (
	etherLLC       = 0
	etherFirstType = 0x0600
	etherIPv4      = 0x0800
	etherVLAN      = 0x8100
	etherIPv6      = 0x86dd
	etherMPLS      = 0x8847
	etherMPLSGroup = 0x8848
	etherPPP       = 0x880b
	etherPPPoE     = 0x8864
	etherQinQ      = 0x88a8
	etherOldQinQ   = 0x9100
)

// depth is how far a packet's headers could be read.
type depth uint8

const (
	noLayer depth = iota
	linkLayer
	networkLayer
	transportLayer
)

type mac [6]byte

func (m mac) isGroup() bool { return m[0]&1 != 0 }

// headers are what a packet says of itself. A tunnel is not opened, as the link
// carries and classes it by its outer headers.
type headers struct {
	flow
	device           *device
	sender, receiver mac
	// vlans are the outermost and the innermost tag, or 0.
	vlans [2]uint16
	dscp  uint8
	mark  side
	// depth is transportLayer also where there is no more to read, as in ARP.
	depth depth
	// fragment tells a piece of a datagram, and datagram which one.
	fragment fragment
	datagram uint32
}

// flow holds the five fields that name a flow. Addresses are zero outside IP.
type flow struct {
	source, destination         netip.Addr
	etherType                   uint16
	sourcePort, destinationPort uint16
	protocol                    uint8
	hasPorts                    bool
}

func (f *flow) isIP() bool { return f.source.IsValid() }

func be16(b []byte) uint16 { return binary.BigEndian.Uint16(b) }

// read fills h from a packet, and reports whether its link type is known.
func (h *headers) read(p *packet) bool {
	*h = headers{device: p.device, mark: p.mark}
	b := p.data
	switch p.device.link {
	case linkEthernet:
		h.readEthernet(b)
	case linkRaw, linkRawBSD, linkRawOpenBSD, linkIPv4, linkIPv6:
		h.readIP(b)
	case linkNull, linkLoop:
		h.readIP(after(b, 4))
	case linkCooked:
		if len(b) >= 16 {
			h.markCooked(b[1])
			h.readPayload(be16(b[14:]), b[16:])
		}
	case linkCooked2:
		if len(b) >= 20 {
			h.markCooked(b[10])
			h.readPayload(be16(b), b[20:])
		}
	case linkPPP, linkPPPSerial, linkCiscoHDLC:
		h.readSerial(b)
	case linkPPPDirection:
		if len(b) > 0 {
			h.mark = [...]side{inward, outward}[min(b[0], 1)]
			h.readSerial(b[1:])
		}
	case linkPPPoE:
		h.readPayload(etherPPPoE, b)
	case linkWiFi:
		h.readWiFi(b)
	case linkRadiotap:
		if len(b) >= 4 {
			h.readWiFi(after(b, int(binary.LittleEndian.Uint16(b[2:]))))
		}
	default:
		return false
	}
	return true
}

// after returns what follows the first n bytes, which may be nothing.
func after(b []byte, n int) []byte { return b[min(n, len(b)):] }

func (h *headers) readEthernet(b []byte) {
	if len(b) >= 14 {
		h.receiver, h.sender = mac(b), mac(b[6:])
		h.readPayload(be16(b[12:]), b[14:])
	}
}

// markCooked takes the direction from the packet type of Linux's "any" device.
func (h *headers) markCooked(packetType byte) {
	const sentByUs = 4
	h.mark = inward
	if packetType == sentByUs {
		h.mark = outward
	}
}

// readSerial reads Cisco's HDLC or PPP (RFC 1662), which the first byte tells apart.
func (h *headers) readSerial(b []byte) {
	switch {
	case len(b) < 4:
	case b[0] == 0x0f || b[0] == 0x8f:
		h.readPayload(be16(b[2:]), b[4:])
	case b[0] == 0xff:
		h.readPPP(b[2:])
	default:
		h.readPPP(b)
	}
}

func (h *headers) readPPP(b []byte) {
	if len(b) < 2 {
		return
	}
	protocol, rest := be16(b), b[2:]
	if b[0]&1 != 0 { // the field is compressed to one byte
		protocol, rest = uint16(b[0]), b[1:]
	}
	switch protocol {
	case 0x21, 0x57:
		h.readIP(rest)
	case 0x281, 0x283:
		h.readMPLS(rest)
	default:
		h.endAt(etherPPP)
	}
}

// readWiFi reads an IEEE 802.11 frame. An encrypted one shows only its stations.
func (h *headers) readWiFi(b []byte) {
	const dataFrame, noBody, qos, protected, ordered = 0x08, 0x40, 0x80, 0x40, 0x80
	if len(b) >= 16 {
		h.receiver, h.sender = mac(b[4:]), mac(b[10:])
	}
	if len(b) < 2 {
		return
	}
	kind, flags := b[0], b[1]
	if kind&0x0c != dataFrame || kind&noBody != 0 {
		h.endAt(etherLLC)
		return
	}
	length := 24
	if flags&3 == 3 { // a fourth address
		length += 6
	}
	if kind&qos != 0 {
		length += 2
		if flags&ordered != 0 {
			length += 4
		}
	}
	h.depth = linkLayer
	if flags&protected == 0 {
		h.readPayload(etherLLC, after(b, length))
	}
}

// readPayload reads what follows an EtherType, through any tags.
func (h *headers) readPayload(etherType uint16, b []byte) {
	for etherType == etherVLAN || etherType == etherQinQ || etherType == etherOldQinQ {
		if len(b) < 4 {
			return
		}
		h.vlans[1] = be16(b) & 0x0fff
		if h.vlans[0] == 0 {
			h.vlans[0] = h.vlans[1]
		}
		etherType, b = be16(b[2:]), b[4:]
	}
	h.depth = linkLayer
	if etherType < etherFirstType {
		if len(b) < 8 {
			return
		}
		etherType = etherLLC
		if string(b[:6]) == "\xaa\xaa\x03\x00\x00\x00" { // SNAP (RFC 1042)
			etherType, b = be16(b[6:]), b[8:]
		}
	}
	switch etherType {
	case etherIPv4, etherIPv6:
		h.readIP(b)
	case etherMPLS, etherMPLSGroup:
		h.readMPLS(b)
	case etherPPPoE:
		h.readPPP(after(b, 6))
	default:
		h.endAt(etherType)
	}
}

// readMPLS passes over a stack of labels (RFC 3032). Only the first four bits below it tell what it carries.
func (h *headers) readMPLS(b []byte) {
	for ; len(b) > 4; b = b[4:] {
		if b[2]&1 == 0 {
			continue
		}
		if b[4]>>4 == 4 || b[4]>>4 == 6 {
			h.readIP(b[4:])
		} else {
			h.endAt(etherMPLS)
		}
		return
	}
}

// endAt notes a packet that is not IP, and so has nothing more to read.
func (h *headers) endAt(etherType uint16) {
	h.etherType = etherType
	h.depth = transportLayer
}
