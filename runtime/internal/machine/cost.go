package machine

import (
	"regexp/syntax"
	"strings"

	"github.com/d5/tengo/v2"
)

// reserveFor covers the functions of Tengo's library whose result can be far
// larger than their arguments, which have been measured.
func (t *Thread) reserveFor(name string, args []tengo.Object) error {
	text := func(i int) string {
		if i >= len(args) {
			return ""
		}
		s, _ := tengo.ToString(args[i])
		return s
	}
	size := func(i int) float64 { return float64(len(text(i)) + 1) }
	count := func(i int) float64 {
		if i >= len(args) {
			return 0
		}
		n, _ := tengo.ToInt64(args[i])
		return float64(n)
	}
	const piece = objectBytes + elementBytes
	const match = mapBytes + 3*entryBytes

	var bytes float64
	switch name {
	case "text.repeat":
		bytes = (size(0) - 1) * count(1)
	case "text.pad_left", "text.pad_right":
		bytes = 2 * count(1)
	case "text.format_float":
		bytes = count(2)
	case "text.join":
		if len(args) > 0 {
			elements, _ := Elements(args[0])
			bytes = float64(len(elements)) * size(1)
		}
	case "text.replace":
		bytes = size(0) + float64(strings.Count(text(0), text(1)))*size(2)
	case "text.split", "text.split_n", "text.split_after", "text.split_after_n":
		bytes = piece * float64(strings.Count(text(0), text(1)))
	case "text.fields", "text.re_compile.split":
		bytes = piece * size(0) / 2
	case "text.re_split":
		bytes = piece * size(1) / 2
	case "text.re_replace":
		bytes = size(1) * size(2)
	case "text.re_compile.replace":
		bytes = size(0) * size(1)
	case "text.re_find":
		bytes = match * float64(1+strings.Count(text(0), "(")) * matches(count(2), size(1))
	case "text.re_compile.find":
		bytes = match * matches(count(1), size(0))
	case "json.decode", "json.indent":
		depth := jsonDepth([]byte(text(0)))
		if depth > MaxDepth {
			return ErrDeep
		}
		bytes = size(0) * max(elementBytes, size(1)+float64(depth)*size(2))
	}
	return t.Memory.Reserve(bytes)
}

// matches bounds the results of a search for count matches, or all if negative.
func matches(count, size float64) float64 {
	if count < 0 {
		return size
	}
	return min(count, size)
}

// patternBytes estimates what a compiled regular expression holds, which counted
// repeats make far more than its text.
func patternBytes(pattern tengo.Object) int64 {
	const instructionBytes = 64
	text, _ := tengo.ToString(pattern)
	tree, err := syntax.Parse(text, syntax.Perl)
	if err != nil {
		return 0
	}
	program, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return 0
	}
	return instructionBytes * int64(len(program.Inst))
}
