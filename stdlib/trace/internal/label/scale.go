package label

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// multiple is the scale in "Bytes (thousands)", "bit/s x 1000" or "10^6 bit/s". One that
// follows "per" or a slash is a denominator, and the first group catches it.
var multiple = regexp.MustCompile(`(?i)(per |/ ?)?(?:\b(thousand|million|billion)s?\b(?: of\b)?|(?:\bx|×) ?1(0{3,9})\b|\b10\^(\d\d?)\b)`)

// cutScale returns a name without its scale, and what 1 stands for under it.
func cutScale(name string) (rest string, scale float64) {
	found := multiple.FindStringSubmatch(name)
	if found == nil || found[1] != "" {
		return name, 1
	}
	power, _ := strconv.Atoi(found[4])
	power += len(found[3]) + map[string]int{"thousand": 3, "million": 6, "billion": 9}[strings.ToLower(found[2])]
	return strings.Replace(name, found[0], "", 1), math.Pow10(power)
}

// isScaleWord marks a header such as "log bytes", whose unit is not plain.
func isScaleWord(word string) bool {
	return among(strings.ToLower(word), "thousand thousands million millions billion billions 1000 x1000 000 000s 1e3 1e6 1e9 log log10")
}
