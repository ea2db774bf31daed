package series

// Reading tells how a measurement was read from its file, so that a report can
// state it. It never changes once the reader has returned it.
type Reading struct {
	// How holds plain sentences, such as which column was taken and in what unit.
	How []string
	// Doubts are the other readings that the file allows.
	Doubts []Doubt
}

// Doubt is another way to read a file, which nothing in the file rules out.
type Doubt struct {
	// Text says what the values would be, as in "the values are bits, not bytes".
	Text string
	// Options are the reader's options that choose this reading, by their names in scripts.
	Options map[string]string
	// Factor is what this reading would multiply the rate by, or 0 if that is not one number.
	Factor float64
}
