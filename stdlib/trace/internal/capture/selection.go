package capture

import (
	"fmt"
	"slices"
	"strings"
)

// Selection chooses packets and parts them into groups. The zero Selection
// takes all as one group, and reads no header.
type Selection struct {
	// By is the key whose values name the groups, such as "dscp".
	By string
	// Where lists the conditions that a packet must all meet.
	Where []Condition
}

// Condition asks that a key have a value, or one of several parted by commas.
type Condition struct{ Key, Value string }

// listed is how many of a key's values an error shows.
const listed = 8

// filter is a condition at work.
type filter struct {
	Condition
	key   key
	tests []test
	// met reports that some packet passed, and others holds the first values that did not.
	met    bool
	others []value
}

// sorter gives each packet its group.
type sorter struct {
	each    func(Arrival) error
	by      *key
	filters []*filter

	groups  map[value]int32
	indexes map[string]int32
	names   []string
	kept    int

	unknown    int
	whyUnknown string

	current   headers
	datagrams datagrams
	// Directions are known only after a survey, for which the first packets wait.
	needsCompass bool
	compass      compass
	sample       []headers
	waiting      []Arrival
	strangeLinks map[uint16]bool
}

// newSorter returns nil for the zero Selection.
func newSorter(selection Selection, each func(Arrival) error) (*sorter, error) {
	if selection.By == "" && len(selection.Where) == 0 {
		return nil, nil
	}
	s := &sorter{each: each, groups: map[value]int32{}, indexes: map[string]int32{}, strangeLinks: map[uint16]bool{}}
	if selection.By == "" {
		s.names = []string{""}
	} else {
		by, err := s.key(selection.By)
		if err != nil {
			return nil, err
		}
		s.by = &by
	}
	for _, c := range selection.Where {
		f, err := s.newFilter(c)
		if err != nil {
			return nil, err
		}
		s.filters = append(s.filters, f)
	}
	return s, nil
}

func (s *sorter) key(name string) (key, error) {
	k, err := findKey(name)
	if k.name == "direction" {
		s.needsCompass = true
		k.text = func(v value) string { return s.compass.name(side(v.number)) }
	}
	return k, err
}

func (s *sorter) newFilter(c Condition) (*filter, error) {
	k, err := s.key(c.Key)
	if err != nil {
		return nil, err
	}
	f := &filter{Condition: c, key: k}
	for wanted := range strings.SplitSeq(strings.ToLower(c.Value), ",") {
		wanted = strings.TrimSpace(wanted)
		t := equalText(k, wanted)
		if k.parse != nil {
			t, err = k.parse(wanted)
		}
		if err != nil {
			return nil, fmt.Errorf("the wanted %s is %q; %w", k.name, wanted, err)
		}
		f.tests = append(f.tests, t)
	}
	return f, nil
}

// equalText compares names, and remembers its verdicts as a name is slow to write.
func equalText(k key, wanted string) test {
	verdicts := map[value]bool{}
	return func(h *headers) bool {
		v := k.of(h)
		equal, known := verdicts[v]
		if !known {
			if len(verdicts) == remembered {
				clear(verdicts)
			}
			equal = strings.EqualFold(k.text(v), wanted)
			verdicts[v] = equal
		}
		return equal
	}
}

func (s *sorter) add(p *packet) error {
	h := &s.current
	if !h.read(p) {
		s.strangeLinks[p.device.link] = true
	}
	if h.fragment != whole {
		s.datagrams.complete(h)
	}
	arrival := Arrival{At: p.at, Length: int32(p.length)}
	if !s.needsCompass {
		return s.pass(h, arrival)
	}
	s.sample = append(s.sample, *h)
	s.waiting = append(s.waiting, arrival)
	if len(s.sample) < surveyed {
		return nil
	}
	return s.survey()
}

// survey finds the directions, and lets the waiting packets pass.
func (s *sorter) survey() (err error) {
	s.needsCompass = false
	s.compass, err = findCompass(s.sample)
	for i := 0; i < len(s.sample) && err == nil; i++ {
		err = s.pass(&s.sample[i], s.waiting[i])
	}
	s.sample, s.waiting = nil, nil
	return err
}

func (s *sorter) pass(h *headers, arrival Arrival) error {
	if s.compass.of != nil {
		h.mark = s.compass.of(h)
	}
	arrival.Group = Rejected
	if s.keeps(h) {
		s.kept++
		arrival.Group = s.group(h)
	}
	return s.each(arrival)
}

func (s *sorter) keeps(h *headers) bool {
	var hidden *key
	fails := false
	for _, f := range s.filters {
		if !f.key.shownBy(h) {
			hidden = &f.key
		} else if !f.passes(h) {
			fails = true
		}
	}
	if hidden != nil && !fails {
		s.noteUnknown(h, hidden)
	}
	return hidden == nil && !fails
}

func (f *filter) passes(h *headers) bool {
	for _, t := range f.tests {
		if t(h) {
			f.met = true
			return true
		}
	}
	if !f.met && len(f.others) <= listed && !slices.Contains(f.others, f.key.of(h)) {
		f.others = append(f.others, f.key.of(h))
	}
	return false
}

func (s *sorter) group(h *headers) int32 {
	if s.by == nil {
		return 0
	}
	if !s.by.shownBy(h) {
		s.noteUnknown(h, s.by)
		return s.index(unknown)
	}
	v := s.by.of(h)
	group, found := s.groups[v]
	if !found {
		group = s.index(s.by.text(v))
		s.groups[v] = group
	}
	return group
}

// index numbers a group by its name, which the interfaces of two sections may share.
func (s *sorter) index(name string) int32 {
	i, found := s.indexes[name]
	if !found {
		i = int32(len(s.names))
		s.indexes[name] = i
		s.names = append(s.names, name)
	}
	return i
}

func (s *sorter) noteUnknown(h *headers, k *key) {
	s.unknown++
	if s.unknown > 1 {
		return
	}
	reason := "the headers are cut off or encrypted"
	if s.strangeLinks[h.device.link] {
		reason = fmt.Sprintf("the headers of link type %d are not read", h.device.link)
	} else if h.fragment == laterFragment {
		reason = "a fragment comes without the first of its datagram"
	}
	s.whyUnknown = fmt.Sprintf("%s, as %s", k.name, reason)
}

// finish completes the summary, and explains a selection that kept nothing.
func (s *sorter) finish(summary *Summary) error {
	if s.needsCompass {
		if err := s.survey(); err != nil {
			return err
		}
	}
	summary.Groups = s.names
	summary.Unknown, summary.WhyUnknown = s.unknown, s.whyUnknown
	if s.unknown == summary.Packets || s.kept == 0 && s.unknown > 0 {
		return fmt.Errorf("the packets do not show their %s", s.whyUnknown)
	}
	if s.kept > 0 {
		return nil
	}
	var conditions []string
	for _, f := range s.filters {
		if !f.met {
			return fmt.Errorf("no packet has the %s %q; there are %s", f.key.name, f.Value, f.found())
		}
		conditions = append(conditions, fmt.Sprintf("the %s %q", f.key.name, f.Value))
	}
	return fmt.Errorf("no packet has %s", strings.Join(conditions, " together with "))
}

// found lists the values that packets had.
func (f *filter) found() string {
	var names []string
	for _, v := range f.others[:min(len(f.others), listed)] {
		names = append(names, fmt.Sprintf("%q", f.key.text(v)))
	}
	if len(f.others) > listed {
		names = append(names, "and more")
	}
	return strings.Join(names, ", ")
}
