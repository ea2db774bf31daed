package capture

import (
	"errors"
	"net"
	"net/netip"
)

// side is the way that a packet goes, as seen from one end of the link.
type side uint8

const (
	neither side = iota
	inward
	outward
)

// surveyed is how many packets decide where the ends of the link are.
const surveyed = 1 << 14

// compass tells the directions of a link apart.
type compass struct {
	of func(*headers) side
	// end names the end from which sides are seen, or is empty if the capture marks them.
	end string
}

func (c compass) name(s side) string {
	switch {
	case s == neither:
		return "other"
	case c.end == "":
		return [...]string{inward: "in", outward: "out"}[s]
	}
	return [...]string{inward: "to ", outward: "from "}[s] + c.end
}

// fit reports whether a compass places nine packets in ten, and whether it finds both directions.
func (c compass) fit(sample []headers) (places, bothWays bool) {
	if c.of == nil {
		return false, false
	}
	var counts [3]int
	for i := range sample {
		counts[c.of(&sample[i])]++
	}
	return counts[neither] <= len(sample)/10, counts[inward] > 0 && counts[outward] > 0
}

// findCompass takes the capture's own marks. Without them, it looks for a station
// or a network that is one end of nearly every packet.
func findCompass(sample []headers) (compass, error) {
	marks := compass{of: func(h *headers) side { return h.mark }}
	var oneWay []compass
	for _, c := range []compass{marks, byStation(sample), byNetwork(sample)} {
		places, bothWays := c.fit(sample)
		if places && (bothWays || c.end == "") {
			return c, nil
		}
		if places {
			oneWay = append(oneWay, c)
		}
	}
	if len(oneWay) > 0 {
		return oneWay[0], nil
	}
	return compass{}, errors.New("the capture marks no directions, and no station or network is one end of its packets; " +
		"choose packets by their source or destination, such as 10.0.0.0/8")
}

// tally counts votes, and keeps the order in which the candidates came.
type tally[K comparable] struct {
	order []K
	votes map[K]int
}

func (t *tally[K]) add(k K) {
	if t.votes == nil {
		t.votes = map[K]int{}
	}
	if t.votes[k] == 0 {
		t.order = append(t.order, k)
	}
	t.votes[k]++
}

// winner returns the candidate with most votes. Of equals it takes the better, and then the first.
func (t *tally[K]) winner(better func(a, b K) bool) (best K, found bool) {
	for _, k := range t.order {
		if !found || t.votes[k] > t.votes[best] || t.votes[k] == t.votes[best] && better(k, best) {
			best, found = k, true
		}
	}
	return best, found
}

// byStation sees the link from the hardware address that takes part in most frames.
func byStation(sample []headers) compass {
	var stations tally[mac]
	sources := map[mac]map[netip.Addr]bool{}
	for _, h := range sample {
		if h.sender == h.receiver {
			continue
		}
		if !h.receiver.isGroup() {
			stations.add(h.sender)
			stations.add(h.receiver)
		}
		if sources[h.sender] == nil {
			sources[h.sender] = map[netip.Addr]bool{}
		}
		if h.isIP() {
			sources[h.sender][h.source] = true
		}
	}
	// Of a host and its router, the host sends from fewer addresses.
	station, found := stations.winner(func(a, b mac) bool { return len(sources[a]) > 0 && len(sources[a]) < len(sources[b]) })
	if !found {
		return compass{}
	}
	c := compass{end: net.HardwareAddr(station[:]).String()}
	if len(sources[station]) == 1 {
		for address := range sources[station] {
			c.end = address.String()
		}
	}
	c.of = func(h *headers) side {
		switch {
		case h.sender == station:
			return outward
		case h.receiver == station || h.receiver.isGroup():
			return inward
		}
		return neither
	}
	return c
}

// byNetwork sees the link from the narrowest network that most packets enter or leave, one for each version of IP.
func byNetwork(sample []headers) compass {
	four := crossedNetwork(sample, etherIPv4, []int{32, 24, 16, 12, 8})
	six := crossedNetwork(sample, etherIPv6, []int{128, 64, 56, 48, 32})
	var c compass
	for _, network := range []netip.Prefix{four, six} {
		if !network.IsValid() {
			continue
		}
		if c.end != "" {
			c.end += " and "
		}
		if network.IsSingleIP() {
			c.end += network.Addr().String()
		} else {
			c.end += network.String()
		}
	}
	c.of = func(h *headers) side {
		leaves := four.Contains(h.source) || six.Contains(h.source)
		enters := four.Contains(h.destination) || six.Contains(h.destination)
		switch {
		case leaves == enters:
			return neither
		case leaves:
			return outward
		}
		return inward
	}
	return c
}

func crossedNetwork(sample []headers, etherType uint16, lengths []int) netip.Prefix {
	var networks tally[netip.Prefix]
	for _, h := range sample {
		if h.etherType != etherType {
			continue
		}
		for _, length := range lengths {
			from := netip.PrefixFrom(h.source, length).Masked()
			to := netip.PrefixFrom(h.destination, length).Masked()
			if from != to {
				networks.add(from)
				networks.add(to)
			}
		}
	}
	network, _ := networks.winner(func(a, b netip.Prefix) bool {
		// A private network is the near end in both versions, so that their directions agree.
		if a.Addr().IsPrivate() != b.Addr().IsPrivate() {
			return a.Addr().IsPrivate()
		}
		return a.Bits() > b.Bits()
	})
	return network
}
